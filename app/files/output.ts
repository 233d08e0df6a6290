import { isDiskFull } from '../../core/errors.js';
import { explainWriteError } from '../../readers/text/file-error.js';

/** Writes an answer atomically. The writer loads late, since most answers are only printed. */
export async function saveOutput(path: string, content: string): Promise<void> {
  const { writeFileAtomic } = await import('../../harness/system/write-atomic.js');
  await writeFileAtomic(path, content);
}

/** Adds the remedy to a failed write: one to `target`, or any that met a full disk. */
export function explainFailure(thrown: unknown, target?: string): unknown {
  if (target === undefined && !isDiskFull(thrown)) return thrown;
  return explainWriteError(thrown, target ?? (thrown as NodeJS.ErrnoException).path ?? 'a file');
}
