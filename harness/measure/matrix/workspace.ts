import { existsSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { errorCode, InputError } from '../../../core/errors.js';
import { removeTree } from '../../../core/remove-tree.js';
import type { Workspace } from './bench.js';

const MEMORY_BACKED = '/dev/shm';

function makeTemporary(): string {
  try {
    return mkdtempSync(join(tmpdir(), 'storage-bench-'));
  } catch (error) {
    throw new InputError(`Cannot write to ${tmpdir()} (${errorCode(error)}). Set TMPDIR to a folder with free space.`);
  }
}

/** Runs `work` with temporary folders that are deleted afterwards. */
export async function withWorkspace<T>(
  say: Workspace['say'],
  signal: AbortSignal | undefined,
  work: (workspace: Workspace) => Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  const directory = makeTemporary();
  // Made only when the shared pool is first used, and named after a folder that is known to be ours.
  const memoryDirectory = existsSync(MEMORY_BACKED) ? join(MEMORY_BACKED, `${basename(directory)}-pool`) : directory;
  try {
    return await work({ directory, memoryDirectory, signal: signal ?? new AbortController().signal, say });
  } finally {
    removeTree(directory);
    removeTree(memoryDirectory);
  }
}
