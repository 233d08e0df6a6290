import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../core/errors.js';
import { explainWriteError } from '../../readers/text/file-error.js';
import { isRunning } from './is-running.js';
import { makeFolder } from './write-atomic.js';

const LOCK = /^\.lock-(command|job)-(\d+)-\d+-(.*)$/;
const POLL_MS = 100;
/** A killed command's job takes a few seconds to stop. */
const MOST_POLLS = 100;

let locks = 0;

interface Holder {
  readonly path: string;
  readonly kind: string;
  readonly pid: number;
}

/** Those of another machine cannot be checked, and count as held. The rest are deleted. */
function holders(folder: string, own: string): Holder[] {
  return readdirSync(folder).flatMap((name) => {
    const [, kind, pid, host] = LOCK.exec(name) ?? [];
    const path = join(folder, name);
    if (kind === undefined || path === own) return [];
    if (host !== hostname() || isRunning(Number(pid))) return [{ path, kind, pid: Number(pid) }];
    rmSync(path, { force: true });
    return [];
  });
}

/**
 * Runs `work` as the only user of a folder. Each user first makes a file of its own and then looks for others, so two
 * never both go on. `holdFor` extends the lock to a job, which may outlive a command that is killed.
 */
export async function withFolderLock<T>(
  folder: string,
  work: (holdFor: (pid: number) => void) => Promise<T>,
): Promise<T> {
  await makeFolder(folder);
  const serial = locks++;
  const lock = (kind: string, pid: number): string => {
    const path = join(folder, `.lock-${kind}-${pid}-${serial}-${hostname()}`);
    try {
      writeFileSync(path, '');
    } catch (error) {
      throw explainWriteError(error, folder);
    }
    return path;
  };
  const own = lock('command', process.pid);
  let ofJob = own;
  try {
    for (let poll = 0; ; poll++) {
      const others = holders(folder, own);
      const holder = others.find(({ kind }) => kind === 'command' || poll >= MOST_POLLS);
      if (others.length === 0) break;
      if (holder !== undefined) {
        const who = holder.kind === 'job' ? 'The job of an earlier command' : 'Another command';
        throw new InputError(
          `${who} (process ${holder.pid}) is still using ${folder}. Wait for it, or give another --out. If it has ended, delete ${holder.path}.`,
        );
      }
      await sleep(POLL_MS);
    }
    return await work((pid) => {
      if (ofJob !== own) rmSync(ofJob, { force: true });
      ofJob = lock('job', pid);
    });
  } finally {
    for (const path of [own, ofJob]) rmSync(path, { force: true });
  }
}
