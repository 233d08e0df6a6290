import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../core/errors.js';
import { oneOf, withoutUndefined } from '../../core/parse-values.js';
import type { Engine } from '../../harness/measure/matrix/bench.js';
import { measure, resume } from '../../harness/measure/matrix/measure.js';
import type { Results, RunSettings } from '../../harness/measure/results.js';
import { RESULTS_FILE_NAME, readResults } from '../../harness/measure/results-file.js';
import { protectingInputs } from '../files/protect-inputs.js';
import { type OperationOptions, type SavedReport, samplesTo } from '../operation.js';
import { openEmbeddedEngine, withSparkEngine } from './engines.js';
import { readFirstRunSettings } from './first-run.js';
import { type MatrixOptions, readSettings } from './read-settings.js';
import { DEFAULT_OUT, measureInto } from './save-run.js';
import { choosesSpark, readSparkSettings, type SparkOptions } from './spark-settings.js';

export interface RunOptions extends MatrixOptions, SparkOptions, OperationOptions {
  engine?: 'embedded' | 'spark';
  cpuProfile?: boolean;
  /** The folder for results.json and report.md. */
  out?: string;
  /** Finish the cancelled run that is in `out`. */
  resume?: boolean;
}

/** The other options are saved with the results. */
const UNSAVED_OPTIONS = ['out', 'resume', 'conf', 'installSpark', 'signal', 'onProgress'];

function newSettings(options: RunOptions): RunSettings {
  const { preset, cpuProfile = false } = options;
  if (choosesSpark(options)) {
    if (!cpuProfile) return readSparkSettings(options);
    throw new InputError(
      '--cpu-profile is for the embedded engine. On Spark every sample has its time split by phase.',
    );
  }
  const isFirstRun = preset !== undefined && oneOf(['quick', 'full'])(preset, '--preset') === 'quick';
  return { ...(isFirstRun ? readFirstRunSettings(options) : readSettings(options)), cpuProfile };
}

/** The options that began the run may be repeated with `resume` added, but not changed. */
function savedSettings({ settings }: Results, options: RunOptions, out: string): RunSettings {
  if (settings === null)
    throw new InputError(`The results in ${out} do not say how they were measured. Start a new run.`);
  if (Object.keys(withoutUndefined(options)).every((key) => UNSAVED_OPTIONS.includes(key))) return settings;
  const asked: Record<string, unknown> = JSON.parse(JSON.stringify(newSettings(options)));
  const changed = Object.keys(asked).filter(
    (key) => !isDeepStrictEqual(asked[key], settings[key as keyof RunSettings]),
  );
  if (changed.length === 0) return settings;
  throw new InputError(
    `The run in ${out} was begun with other ${changed.join(', ')}. Give only --resume and --out, or start a new run.`,
  );
}

/** Measures workloads at each level and memory budget, and saves the results after every sample. */
export async function runBenchmark(options: RunOptions = {}): Promise<SavedReport> {
  const { out = DEFAULT_OUT } = options;
  const begun = options.resume ? await readResults(join(out, RESULTS_FILE_NAME)) : undefined;
  const settings = begun ? savedSettings(begun, options, out) : newSettings(options);
  return protectingInputs(options, () =>
    measureInto({ out, resumed: begun !== undefined }, options, (workspace, save) => {
      const measureOn = (engine: Engine): Promise<Results> => {
        const measurement = { engine, settings, workspace, save, outDirectory: out, onProgress: samplesTo(options) };
        return begun ? resume(begun, measurement) : measure(measurement);
      };
      return settings.spark
        ? withSparkEngine(settings, options, workspace, measureOn)
        : measureOn(openEmbeddedEngine(settings, workspace));
    }),
  );
}
