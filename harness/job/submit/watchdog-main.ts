import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { removeTree } from '../../../core/remove-tree.js';
import { isRunning } from '../../system/is-running.js';

/* Usage: watchdog-main.js GRACE_MS FOLDER..., with a job's pid as input. The input ends only if the parent was killed. */

const POLL_MS = 100;
const [graceMs, ...folders] = process.argv.slice(2);
const pid = Number(await text(process.stdin));

function signal(target: number, name: NodeJS.Signals): void {
  try {
    process.kill(target, name);
  } catch {
    // It has ended already.
  }
}

if (pid > 1) {
  signal(pid, 'SIGTERM');
  for (let waitedMs = 0; waitedMs < Number(graceMs) && isRunning(pid); waitedMs += POLL_MS) await sleep(POLL_MS);
  signal(-pid, 'SIGKILL');
}
// A driver on the cluster exits once its folder is gone.
folders.forEach(removeTree);
