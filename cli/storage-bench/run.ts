import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Argv, Options } from 'yargs';
import { samplesTo } from '../../app/operation.js';
import { InputError } from '../../core/errors.js';
import type { Engine, Workspace } from '../../harness/measure/matrix/bench.js';
import { measure, resume } from '../../harness/measure/matrix/measure.js';
import type { Results, RunSettings } from '../../harness/measure/results.js';
import { RESULTS_FILE_NAME, readResults } from '../../harness/measure/results-file.js';
import { shellWord } from '../../reports/text/terminal-text.js';
import { oneOf } from '../support/flag-values.js';
import { showProgress } from '../support/progress.js';
import { valued } from '../support/strict-flags.js';
import { openEmbeddedEngine } from './embedded-engine.js';
import { nextCommand, readFirstRunSettings } from './first-run.js';
import { givenFlags, MATRIX_FLAGS, type MatrixFlags } from './matrix-flags.js';
import { readSettings } from './read-settings.js';
import { DEFAULT_OUT, measureInto, type SaveResults } from './save-run.js';
import { withSparkEngine } from './spark-engine.js';
import { SAVED_SPARK_FLAGS, SPARK_FLAGS, type SparkFlags } from './spark-flags.js';
import { confToRepeat, readSparkSettings } from './spark-settings.js';

const RUN = 'This run:';

/** These are saved with the results, like the matrix's flags. */
const SAVED_FLAGS = {
  engine: valued(RUN, 'embedded (default), or spark for Apache Spark'),
  'cpu-profile': {
    group: RUN,
    type: 'boolean',
    describe: 'Also save a .cpuprofile of each case, and attribute its CPU',
  },
} satisfies Record<string, Options>;

export const RUN_FLAGS = {
  ...MATRIX_FLAGS,
  ...SAVED_FLAGS,
  ...SPARK_FLAGS,
  out: valued(RUN, `The folder for results.json and report.md (default ${DEFAULT_OUT})`),
  resume: { group: RUN, type: 'boolean', describe: 'Finish the interrupted run that is in --out' },
} satisfies Record<string, Options>;

export type RunFlags = MatrixFlags &
  SparkFlags & { engine?: string; 'cpu-profile'?: boolean; out?: string; resume?: boolean };

export function describeRun(parser: Argv): Argv {
  return parser.options(RUN_FLAGS).epilogue(`Examples:
  storage-bench run --preset quick
  storage-bench run --input events.csv --levels NONE,MEMORY_ONLY,MEMORY_ONLY_SER
  storage-bench run --workload ./my-job.mjs --memory 256m,64m --serializer columnar,v8
  storage-bench run --workload pagerank --memory ample --kill-executor
  storage-bench run --engine spark --install-spark --preset quick
  storage-bench run --engine spark --master yarn --executors 8 --input hdfs:///logs/day.txt`);
}

function isFirstRun({ preset }: RunFlags): boolean {
  return preset !== undefined && oneOf(['quick', 'full'])(preset, '--preset') === 'quick';
}

function newSettings(flags: RunFlags): RunSettings {
  if (oneOf(['embedded', 'spark'])(flags.engine ?? 'embedded', '--engine') === 'spark') {
    if (flags['cpu-profile'])
      throw new InputError(
        '--cpu-profile is for the embedded engine. On Spark every sample has its time split by phase.',
      );
    return readSparkSettings(flags);
  }
  const [stray] = givenFlags(flags, SPARK_FLAGS);
  if (stray) throw new InputError(`--${stray} is for Spark. Add --engine spark, or leave it out.`);
  const settings = isFirstRun(flags) ? readFirstRunSettings(flags) : readSettings(flags);
  return { ...settings, cpuProfile: flags['cpu-profile'] === true };
}

/** The command that began the run may be repeated with `--resume` added, but not changed. */
function savedSettings({ settings }: Results, flags: RunFlags, out: string): RunSettings {
  if (settings === null)
    throw new InputError(`The results in ${out} do not say how they were measured. Start a new run.`);
  if (givenFlags(flags, { ...MATRIX_FLAGS, ...SAVED_FLAGS, ...SAVED_SPARK_FLAGS }).length === 0) return settings;
  const asked: Record<string, unknown> = JSON.parse(JSON.stringify(newSettings(flags)));
  const changed = Object.keys(asked).filter(
    (key: string): boolean => !isDeepStrictEqual(asked[key], settings[key as keyof RunSettings]),
  );
  if (changed.length === 0) return settings;
  throw new InputError(
    `The run in ${out} was begun with other ${changed.join(', ')}. Give only --resume and --out, or start a new run.`,
  );
}

export async function run(flags: RunFlags): Promise<void> {
  const out = flags.out ?? DEFAULT_OUT;
  const begun = flags.resume ? await readResults(join(out, RESULTS_FILE_NAME)) : undefined;
  const settings = begun ? savedSettings(begun, flags, out) : newSettings(flags);
  const destination = {
    out,
    resumed: begun !== undefined,
    resumeCommand: `storage-bench run --resume --out ${shellWord(out)}${confToRepeat(settings.spark)}`,
  };
  await measureInto(destination, (workspace: Workspace, save: SaveResults): Promise<Results> => {
    const measureOn = (engine: Engine): Promise<Results> => {
      const measurement = {
        engine,
        settings,
        workspace,
        save,
        outDirectory: out,
        onProgress: samplesTo({ onProgress: showProgress }),
      };
      return begun ? resume(begun, measurement) : measure(measurement);
    };
    return settings.spark
      ? withSparkEngine(settings, flags, workspace, measureOn)
      : measureOn(openEmbeddedEngine(settings, workspace));
  });
  if (settings.levelsByMemory !== undefined) process.stdout.write(`\n${nextCommand()}\n`);
}
