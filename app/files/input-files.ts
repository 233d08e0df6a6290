import { type BigIntStats, fstatSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';

/** A place that a command reads. */
export interface Input {
  /** A file, a folder, a glob, or `-` for standard input. */
  readonly place: string;
  /** Where it is a folder, the names of the files directly in it that are read. By default, all at any depth. */
  readonly reads?: RegExp;
}

function statOf(path: string): BigIntStats | undefined {
  try {
    return path === '-' ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** The same for every name of a file: symbolic links, hard links and other letter case. */
function identity({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

async function pathsAt(place: string): Promise<string[]> {
  const path = place.replace(/^file:(?:\/\/(?:localhost)?)?(?=\/)/i, '');
  if (statOf(path) !== undefined) return [path];
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(path)) return [];
  if (!/[*?[{]/.test(path)) return [...path.split(','), path.replaceAll('%20', ' ')];
  const { glob } = await import('tinyglobby');
  return glob(path, { onlyFiles: false, expandDirectories: false, absolute: true });
}

/** The input that `output` is, or is a part of. Only a regular file that exists has anything to lose. */
export async function inputAt<Own extends Input>(output: string, inputs: readonly Own[]): Promise<Own | undefined> {
  const target = statOf(output === '-' ? './-' : output);
  if (!target?.isFile()) return undefined;
  for (const input of inputs) {
    const { reads } = input;
    const seen = new Set<string>();
    const holds = (path: string, isTop: boolean): boolean => {
      const stats = statOf(path);
      if (stats === undefined || seen.has(identity(stats))) return false;
      if (!stats.isDirectory()) return identity(stats) === identity(target);
      seen.add(identity(stats));
      if (reads === undefined) return entriesOf(path).some((entry) => holds(entry, false));
      return isTop && entriesOf(path).some((entry) => reads.test(basename(entry)) && holds(entry, false));
    };
    if ((await pathsAt(input.place)).some((path) => holds(path, true))) return input;
  }
  return undefined;
}
