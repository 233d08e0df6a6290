import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../core/errors.js';

/** The path itself, or the file of that name if the path is a folder. */
export async function fileOrInFolder(path: string, name: string): Promise<string> {
  return (await stat(path).catch(() => null))?.isDirectory() ? join(path, name) : path;
}

/** Comes before the schema, whose list of missing fields would hide the real cause. */
export function refuseNewer(subject: string, schemaVersion: unknown, ownVersion: number): void {
  if (typeof schemaVersion !== 'number' || schemaVersion <= ownVersion) return;
  throw new InputError(
    `${subject} comes from a newer release: its schema version is ${schemaVersion}, ` +
      `and this release reads ${ownVersion}. Upgrade spark-storage-advisor.`,
  );
}
