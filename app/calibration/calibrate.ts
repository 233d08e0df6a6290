import { existsSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { calibrate } from '../../advisor/calibration/calibrate.js';
import { InputError } from '../../core/errors.js';
import { jsonText } from '../../core/json-text.js';
import { oneOf } from '../../core/parse-values.js';
import { PROFILE_FILE_NAME, type Profile } from '../../core/profile/profile.js';
import { withWorkspace } from '../../harness/measure/matrix/workspace.js';
import { SPARK_SUITES } from '../../harness/spark/suite/suites.js';
import { writeFileAtomic } from '../../harness/system/write-atomic.js';
import { choosesSpark } from '../measure/spark-settings.js';
import { type OperationOptions, samplesTo, sayTo } from '../operation.js';
import { EMBEDDED_SUITE, measureEmbeddedSuite } from './calibrate-embedded.js';
import { measureSparkSuite, type SuiteCluster } from './calibrate-spark.js';
import { readProfiledJobs } from './profiled-jobs.js';

export const CALIBRATION_OUT = 'storage-bench-calibration';
const PREVIOUS_FOLDER = 'previous';
const MOST_NAME_LENGTH = 200;

export interface CalibrateOptions extends SuiteCluster, OperationOptions {
  engine?: 'embedded' | 'spark';
  preset?: 'quick' | 'full';
  /** The folder for the measurements and the cost profile. */
  out?: string;
  /** Another file for the cost profile. */
  output?: string;
  /** What answers call the cost profile. */
  name?: string;
  /** Keep what is in `out`, and measure only the rest. */
  resume?: boolean;
}

/** A new calibration must neither lose an earlier one nor mix with it. */
function setAside(out: string, runNames: readonly string[], say: (message: string) => void): void {
  const isOurs = (file: string): boolean =>
    file === PROFILE_FILE_NAME ||
    runNames.some((name) => file === `${name}.json` || (file.startsWith(`${name}.`) && file.endsWith('.log.gz')));
  const files = existsSync(out) ? readdirSync(out).filter(isOurs) : [];
  if (files.length === 0) return;
  mkdirSync(join(out, PREVIOUS_FOLDER), { recursive: true });
  for (const file of files) renameSync(join(out, file), join(out, PREVIOUS_FOLDER, file));
  say(`The earlier calibration is kept in ${join(out, PREVIOUS_FOLDER)}.`);
}

/** Measures this machine or cluster, and writes its cost profile to `path`. */
export async function calibrateCosts(options: CalibrateOptions = {}): Promise<{ profile: Profile; path: string }> {
  const onSpark = choosesSpark(options, 'executors');
  const preset = oneOf(['quick', 'full'] as const)(options.preset ?? 'quick', '--preset');
  const outIsFile = options.out?.endsWith('.json') === true;
  const out = (outIsFile ? options.out?.slice(0, -'.json'.length) : options.out) || CALIBRATION_OUT;
  const output = options.output ?? (outIsFile ? options.out : undefined);
  const name = (options.name ?? basename(resolve(output ?? out), '.json')).slice(0, MOST_NAME_LENGTH);
  const resumes = options.resume === true;
  const suite = SPARK_SUITES[preset];
  const say = sayTo(options);
  if (existsSync(out) && !statSync(out).isDirectory()) throw new InputError(`${out} is a file. Give --out a folder.`);
  const jobs = onSpark ? await readProfiledJobs(out) : [];
  options.signal?.throwIfAborted();
  if (!resumes) setAside(out, onSpark ? suite.map((own) => own.name) : Object.keys(EMBEDDED_SUITE), say);

  const measured = await withWorkspace(say, options.signal, (workspace) =>
    onSpark
      ? measureSparkSuite(suite, { cluster: options, out, resumes, withLogs: preset === 'full' }, workspace)
      : measureEmbeddedSuite({ preset, out, resumes }, workspace, samplesTo(options)),
  );
  const profile = calibrate(measured, name, jobs);
  const path = output ?? join(out, PROFILE_FILE_NAME);
  await writeFileAtomic(path, jsonText(profile));
  return { profile, path };
}
