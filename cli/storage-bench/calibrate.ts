import { existsSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Argv, Options } from 'yargs';
import { calibrate as fitToResults } from '../../advisor/calibration/calibrate.js';
import { InputError, Interrupted } from '../../core/errors.js';
import type { Workspace } from '../../harness/measure/matrix/bench.js';
import { withWorkspace } from '../../harness/measure/matrix/workspace.js';
import type { Results } from '../../harness/measure/results.js';
import type { SuiteEntry } from '../../harness/spark/suite/suite-entry.js';
import { SPARK_SUITES } from '../../harness/spark/suite/suites.js';
import { writeFileAtomic } from '../../harness/system/write-atomic.js';
import { PROFILE_FILE_NAME } from '../../readers/profile.js';
import { renderProfileText } from '../../reports/profile.js';
import { shellWord } from '../../reports/text/terminal-text.js';
import { oneOf } from '../support/flag-values.js';
import { interruptibly, say } from '../support/progress.js';
import { valued } from '../support/strict-flags.js';
import { EMBEDDED_SUITE, measureEmbeddedSuite } from './calibrate-embedded.js';
import { measureSparkSuite } from './calibrate-spark.js';
import { givenFlags } from './matrix-flags.js';
import { readProfiledJobs } from './profiled-jobs.js';
import { SPARK_FLAGS, type SparkFlags } from './spark-flags.js';

const DEFAULT_OUT = 'storage-bench-calibration';
const PREVIOUS_FOLDER = 'previous';
const MOST_NAME_LENGTH = 200;
const CALIBRATION = 'Calibration:';

const ON_SPARK = {
  master: SPARK_FLAGS.master,
  executors: valued(SPARK_FLAGS.master.group as string, 'Executors to measure on (default 1)'),
  'data-dir': SPARK_FLAGS['data-dir'],
  conf: SPARK_FLAGS.conf,
  'install-spark': SPARK_FLAGS['install-spark'],
} satisfies Record<string, Options>;

export const CALIBRATE_FLAGS = {
  engine: valued(CALIBRATION, 'embedded (default), or spark. Advice for Spark needs a profile from Spark'),
  preset: valued(CALIBRATION, 'quick (default), or full, which takes about two hours on Spark'),
  out: valued(CALIBRATION, `The folder for the measurements and ${PROFILE_FILE_NAME} (default ${DEFAULT_OUT})`),
  output: valued(CALIBRATION, 'Write the profile to this file instead'),
  name: valued(CALIBRATION, 'What answers call the profile (default: after its file or folder)'),
  resume: { group: CALIBRATION, type: 'boolean', describe: 'Keep what is in --out, and measure only the rest' },
  ...ON_SPARK,
} satisfies Record<string, Options>;

type CalibrateFlags = SparkFlags &
  Partial<Record<'engine' | 'preset' | 'out' | 'output' | 'name' | 'executors', string>> & { resume?: boolean };

export function describeCalibrate(parser: Argv): Argv {
  return parser.options(CALIBRATE_FLAGS).epilogue(`Examples:
  storage-bench calibrate --engine spark --install-spark
  storage-bench calibrate --engine spark --master yarn --executors 4 --data-dir hdfs:///tmp --name prod
  advise --rdd-size 10g --recompute-time 90s --profile ${DEFAULT_OUT}`);
}

/** A new calibration must neither lose an earlier one nor mix with it. */
function setAside(out: string, runNames: readonly string[]): void {
  const isOurs = (file: string): boolean =>
    file === PROFILE_FILE_NAME ||
    runNames.some(
      (name: string): boolean => file === `${name}.json` || (file.startsWith(`${name}.`) && file.endsWith('.log.gz')),
    );
  const files = existsSync(out) ? readdirSync(out).filter(isOurs) : [];
  if (files.length === 0) return;
  mkdirSync(join(out, PREVIOUS_FOLDER), { recursive: true });
  for (const file of files) renameSync(join(out, file), join(out, PREVIOUS_FOLDER, file));
  say(`The earlier calibration is kept in ${join(out, PREVIOUS_FOLDER)}.`);
}

export async function calibrate(flags: CalibrateFlags): Promise<void> {
  const onSpark = oneOf(['embedded', 'spark'])(flags.engine ?? 'embedded', '--engine') === 'spark';
  const preset = oneOf(['quick', 'full'] as const)(flags.preset ?? 'quick', '--preset');
  const [stray] = onSpark ? [] : givenFlags(flags, ON_SPARK);
  if (stray) throw new InputError(`--${stray} is for Spark. Add --engine spark, or leave it out.`);
  const outIsFile = flags.out?.endsWith('.json') === true;
  const out = (outIsFile ? flags.out?.slice(0, -'.json'.length) : flags.out) || DEFAULT_OUT;
  const output = flags.output ?? (outIsFile ? flags.out : undefined);
  const name = (flags.name ?? basename(resolve(output ?? out), '.json')).slice(0, MOST_NAME_LENGTH);
  const resumes = flags.resume === true;
  const suite = SPARK_SUITES[preset];
  if (existsSync(out) && !statSync(out).isDirectory()) throw new InputError(`${out} is a file. Give --out a folder.`);
  const jobs = onSpark ? await readProfiledJobs(out) : [];
  if (!resumes) setAside(out, onSpark ? suite.map((own: SuiteEntry): string => own.name) : Object.keys(EMBEDDED_SUITE));

  const measured = await interruptibly(({ signal }) =>
    withWorkspace(
      say,
      signal,
      (workspace: Workspace): Promise<Results[]> =>
        onSpark
          ? measureSparkSuite(
              suite,
              { flags: { ...flags, preset: undefined }, out, resumes, withLogs: preset === 'full' },
              workspace,
            )
          : measureEmbeddedSuite({ preset, out, resumes }, workspace),
    ),
  ).catch((error: unknown): never => {
    if (!(error instanceof Interrupted)) throw error;
    throw new Interrupted('Interrupted. What was measured is saved. To finish, give the same command with --resume.');
  });
  const profile = fitToResults(measured, name, jobs);
  const path = output ?? join(out, PROFILE_FILE_NAME);
  await writeFileAtomic(path, `${JSON.stringify(profile, null, 2)}\n`);
  process.stdout.write(renderProfileText(profile));
  say(`Wrote ${path}. Use it with: advise --profile ${shellWord(path)}`);
}
