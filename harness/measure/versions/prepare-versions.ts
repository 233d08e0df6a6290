import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../../core/errors.js';
import { lastLines, runTool } from '../../system/run-tool.js';
import type { Workspace } from '../matrix/bench.js';
import { Repository } from './checkouts.js';

interface Manifest {
  name?: string;
  scripts?: Record<string, string>;
  dependencies?: object;
  devDependencies?: object;
}

function readIfPresent(path: string): string | undefined {
  return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
}

export function readManifest(directory: string): Manifest {
  const path = join(directory, 'package.json');
  try {
    return JSON.parse((readIfPresent(path) ?? '{}').replace(/^\ufeff/, ''));
  } catch {
    throw new InputError('A package.json of the versions to compare is not valid JSON. Fix it, or pass --build.');
  }
}

/** Borrows the installed packages where the lock file shows them to be the same. */
function borrowPackages(original: string, copy: string): boolean {
  const lock = readIfPresent(join(copy, 'package-lock.json'));
  const installed = join(original, 'node_modules');
  // A linked package lives in the working tree, so both versions would run the same code.
  if (lock === undefined || lock.includes('"link": true') || !existsSync(installed)) return false;
  if (lock !== readIfPresent(join(original, 'package-lock.json')) || existsSync(join(copy, 'node_modules')))
    return false;
  mkdirSync(join(copy, 'node_modules'));
  for (const name of readdirSync(installed)) {
    // Tools keep caches in the other hidden folders, and must write those in the copy.
    if (name === '.bin' || !name.startsWith('.')) symlinkSync(join(installed, name), join(copy, 'node_modules', name));
  }
  return true;
}

/** What npm would need to make `copy` runnable. `original` is the same folder in the working tree. */
function defaultBuild(original: string, copy: string): string[][] {
  const { scripts, dependencies, devDependencies } = readManifest(copy);
  const commands: string[][] = [];
  if (Object.keys({ ...dependencies, ...devDependencies }).length > 0 && !borrowPackages(original, copy)) {
    commands.push(['npm', existsSync(join(copy, 'package-lock.json')) ? 'ci' : 'install']);
  }
  if (scripts?.build) commands.push(['npm', 'run', 'build']);
  return commands;
}

export async function build(label: string, commands: string[][], cwd: string, signal: AbortSignal): Promise<void> {
  for (const command of commands) {
    const result = await runTool(command, { cwd, signal });
    if (result.succeeded) continue;
    throw new Error(
      `${label} did not build. Fix it, or pass --build. "${command.join(' ')}" said:\n${lastLines(result)}`,
    );
  }
}

const PACKAGE_NAME = 'spark-storage-advisor';
const RUNNING_PACKAGE = fileURLToPath(new URL('../../../..', import.meta.url));

/** A built copy of the user's repository. */
export interface Version {
  /** The release of this package that the version uses. */
  packageRoot: string;
  /** Where a path of the working tree lies in the copy. A path outside the repository stays as it is. */
  locate(path: string): string;
}

/** The nearest folder with a package.json, looking no higher than the repository. */
function projectAround(directory: string, root: string): string {
  return directory === root || existsSync(join(directory, 'package.json'))
    ? directory
    : projectAround(dirname(directory), root);
}

function packageUsedBy(project: string): string {
  if (readManifest(project).name === PACKAGE_NAME) return project;
  const installed = join(project, 'node_modules', PACKAGE_NAME);
  return existsSync(installed) ? installed : RUNNING_PACKAGE;
}

/** Copies and builds a commit and the working tree. Both are copies, so neither build touches the user's files. */
export async function prepareVersions(
  baseRef: string,
  buildCommands: string[][] | undefined,
  { directory, signal, say }: Workspace,
): Promise<{ base: Version; head: Version }> {
  const here = realpathSync(process.cwd());
  const repository = await Repository.around(here, signal);
  const commit = await repository.resolve(baseRef);
  const project = projectAround(here, repository.root);

  const prepare = async (label: string, copy: (target: string) => Promise<void>): Promise<Version> => {
    const target = join(directory, label.toLowerCase());
    const locate = (path: string): string => {
      const inside = relative(repository.root, path);
      return inside.split(sep)[0] === '..' || isAbsolute(inside) ? path : join(target, inside);
    };
    await copy(target);
    const copied = locate(project);
    if (existsSync(copied)) await build(label, buildCommands ?? defaultBuild(project, copied), copied, signal);
    return { packageRoot: packageUsedBy(copied), locate };
  };
  say(`Building BASE (${commit.slice(0, 10)}) and HEAD (the working tree) in a temporary folder.`);
  return {
    base: await prepare('BASE', (target: string): Promise<void> => repository.copyCommit(commit, target)),
    head: await prepare('HEAD', (target: string): Promise<void> => repository.copyWorkingTree(target)),
  };
}
