import { interruptibly, say } from '../../cli/support/progress.js';
import type { Workspace } from '../../harness/measure/matrix/bench.js';
import { withWorkspace } from '../../harness/measure/matrix/workspace.js';

/** A workspace that prints its messages, and that Ctrl-C cleans up. */
export function inWorkspace<T>(work: (workspace: Workspace) => Promise<T>): Promise<T> {
  return interruptibly(({ signal }) => withWorkspace(say, signal, work));
}
