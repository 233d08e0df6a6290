import { existsSync, readFileSync } from 'node:fs';
import { errorCode } from '../../core/errors.js';

/** A zombie has ended, and only waits for a parent, which a container may lack. */
export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc/self/stat') || !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
