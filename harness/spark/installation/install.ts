import { existsSync, mkdtempSync, readdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../core/errors.js';
import { removeTree } from '../../../core/remove-tree.js';
import { PINNED_SPARK_VERSION } from '../../../core/spark/version.js';
import { formatBytes } from '../../../core/units.js';
import type { Workspace } from '../../measure/matrix/bench.js';
import { findOnPath } from '../../system/find-on-path.js';
import { lastLines, runTool } from '../../system/run-tool.js';
import { makeCacheFolder, pinnedSparkFolder } from './cache-directory.js';
import { findSpark, type SparkInstallation } from './installation.js';
import { findJava } from './java.js';

const PROGRESS_INTERVAL_MS = 5000;

/** Null if pip moved a folder while it was being read. */
function folderBytes(folder: string): number | null {
  try {
    return readdirSync(folder, { recursive: true, encoding: 'utf8' }).reduce(
      (bytes: number, name: string): number => bytes + statSync(join(folder, name)).size,
      0,
    );
  } catch {
    return null;
  }
}

async function fetchPyspark({ say, signal }: Pick<Workspace, 'say' | 'signal'>, env: NodeJS.ProcessEnv): Promise<void> {
  // Checked first, so that nobody waits for a Spark that cannot start.
  await findJava(PINNED_SPARK_VERSION, env);
  const python = findOnPath('python3', env);
  if (python === undefined)
    throw new InputError('--install-spark needs python3 with pip. Install it, or download Spark and set SPARK_HOME.');
  say(
    `Installing pyspark ${PINNED_SPARK_VERSION} into ${pinnedSparkFolder(env)}. It takes about 500 MiB, and over 2 GiB while it is unpacked.`,
  );
  // Installed aside and renamed, so that an interrupted install is never taken for a whole one.
  const scratch = mkdtempSync(join(makeCacheFolder(env), 'installing-'));
  const progress = setInterval((): void => {
    const bytes = folderBytes(scratch);
    if (bytes !== null) say(`Downloading and unpacking: ${formatBytes(bytes)} written.`);
  }, PROGRESS_INTERVAL_MS);
  try {
    const target = join(scratch, 'target');
    const pip = [python, '-m', 'pip', 'install', '--no-input', '--no-compile', '--no-cache-dir', '--target', target];
    const result = await runTool([...pip, `pyspark==${PINNED_SPARK_VERSION}`], {
      env: { ...env, TMPDIR: scratch },
      signal,
    });
    if (!result.succeeded) throw new Error(`pip could not install pyspark:\n${lastLines(result, 4)}`);
    if (!existsSync(pinnedSparkFolder(env))) renameSync(target, pinnedSparkFolder(env));
  } finally {
    clearInterval(progress);
    removeTree(scratch);
  }
}

/** The pinned Spark in the user's cache folder, fetched with pip if it is not there yet. */
export async function installSpark(
  workspace: Pick<Workspace, 'say' | 'signal'>,
  env: NodeJS.ProcessEnv = process.env,
): Promise<SparkInstallation> {
  if (!existsSync(pinnedSparkFolder(env))) await fetchPyspark(workspace, env);
  return findSpark({ ...env, SPARK_HOME: join(pinnedSparkFolder(env), 'pyspark') });
}
