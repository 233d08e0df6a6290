import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { errorCode, InputError } from '../../../core/errors.js';
import { PINNED_SPARK_VERSION } from '../../../core/spark/version.js';

export function cacheDirectory(env: NodeJS.ProcessEnv): string {
  const fallback = join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return join(env.XDG_CACHE_HOME || fallback, 'spark-storage-advisor');
}

/** A folder within the cache, made if need be. */
export function makeCacheFolder(env: NodeJS.ProcessEnv, name: string = ''): string {
  const folder = join(cacheDirectory(env), name);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`Cannot write to ${folder} (${errorCode(error)}). Set XDG_CACHE_HOME to another folder.`);
  }
  return folder;
}

export function pinnedSparkFolder(env: NodeJS.ProcessEnv): string {
  return join(cacheDirectory(env), `pyspark-${PINNED_SPARK_VERSION}`);
}
