import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { regressions, type Scores, scoresOf } from '../../advisor/calibration/baseline.js';
import { EVENT_LOG, type LogOf, logPolicy, PROFILED_RUN } from '../../advisor/calibration/log-policy.js';
import { SCORECARD_SCHEMA_VERSION, type Scorecard } from '../../advisor/calibration/scorecard.js';
import { validate as score } from '../../advisor/calibration/validate.js';
import { InputError } from '../../core/errors.js';
import { jsonText } from '../../core/json-text.js';
import { PROFILE_FILE_NAME } from '../../core/profile/profile.js';
import { MIB } from '../../core/units.js';
import type { Results, Run } from '../../harness/measure/results.js';
import { RESULTS_FILE_NAME, readResults } from '../../harness/measure/results-file.js';
import type { LogKind } from '../../harness/spark/suite/measure-entry.js';
import { writeFileAtomic } from '../../harness/system/write-atomic.js';
import type { ApplicationRun } from '../../readers/event-log/history/application-run.js';
import { readRun } from '../../readers/event-log/history/read-run.js';
import { findLogs, type LogSource } from '../../readers/event-log/source/index.js';
import { readProfile } from '../../readers/profile.js';
import { readJsonFile, validateJson } from '../../readers/text/read-json.js';
import { fileSubject } from '../../readers/text/text-stream.js';
import { PLOT_FILE_NAME, renderScorecardMarkdown, renderScorecardPlot } from '../../reports/scorecard/markdown.js';
import { protectingInputs } from '../files/protect-inputs.js';
import { type OperationOptions, sayTo } from '../operation.js';
import { logFileName } from './calibrate-spark.js';
import { readProfiledJobs } from './profiled-jobs.js';

export const SCORECARD_OUT = 'storage-bench-scorecard';
export const SCORES_FILE_NAME = 'scorecard.json';

export interface ValidateOptions extends OperationOptions {
  /** Results files, or folders that a benchmark or a calibration wrote. */
  results: readonly string[];
  /** The cost profile to score with. By default, each workload is left out of the fit in turn. */
  profile?: string;
  /** An earlier scorecard.json. */
  baseline?: string;
  out?: string;
}

export interface Validation {
  scorecard: Scorecard;
  /** The contents of scorecard.json. */
  summary: Omit<Scorecard, 'policies'> & { schemaVersion: number; scores: Scores };
  /** A sentence for each score that is worse than the baseline's. */
  worse: string[];
  reportPath: string;
}

function resultsFiles(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  if (existsSync(join(path, RESULTS_FILE_NAME))) return [join(path, RESULTS_FILE_NAME)];
  const names = readdirSync(path).filter(
    (name: string): boolean => /\.json$/i.test(name) && ![PROFILE_FILE_NAME, SCORES_FILE_NAME].includes(name),
  );
  if (names.length === 0) throw new InputError(`${path} holds no results. Name a folder that run or calibrate wrote.`);
  return names.sort().map((name: string): string => join(path, name));
}

/** The event logs that `calibrate --preset full` leaves beside its results. */
async function readLogsBeside(files: readonly string[], measured: readonly Results[], kind: LogKind): Promise<LogOf> {
  const logs = new Map<string, ApplicationRun>();
  for (const [index, { runs }] of measured.entries()) {
    for (const name of new Set(runs.map(({ workload, budget }: Run): string => logFileName(workload, budget, kind)))) {
      const path = join(dirname(files[index] as string), basename(name));
      if (existsSync(path)) logs.set(name, await readRun((await findLogs(path))[0] as LogSource));
    }
  }
  return (workload, budget) => logs.get(logFileName(workload, budget, kind));
}

async function readBaseline(path: string): Promise<Scores> {
  const figure = z.number().nullable();
  const one = z.object({ meanRegret: z.number(), worstRegret: z.number(), laterPassError: figure, coverage: figure });
  const schema = z.object({ schemaVersion: z.literal(SCORECARD_SCHEMA_VERSION), scores: z.record(z.string(), one) });
  const json = await readJsonFile(path, { what: 'baseline', maxBytes: 64 * MIB });
  return validateJson(schema, json, fileSubject('baseline', path)).scores;
}

/** Scores the advisor against measured results, and writes the scorecard. */
export async function validateAdvisor(options: ValidateOptions): Promise<Validation> {
  const files = options.results.flatMap(resultsFiles);
  const measured = await Promise.all(files.map(readResults));
  const profile = options.profile === undefined ? undefined : await readProfile(options.profile);
  // Read first, since it may be the file that is about to be written.
  const baseline = options.baseline === undefined ? undefined : await readBaseline(options.baseline);
  const scorecard = score(measured, {
    profile,
    jobs: (await Promise.all([...new Set(files.map(dirname))].map(readProfiledJobs))).flat(),
    addedPolicies: [
      logPolicy(PROFILED_RUN, await readLogsBeside(files, measured, 'profiled')),
      logPolicy(EVENT_LOG, await readLogsBeside(files, measured, 'plain')),
    ],
  });
  options.signal?.throwIfAborted();
  if (scorecard.engine !== 'spark' && profile === undefined && scorecard.profileName !== null) {
    sayTo(options)(
      "These results are the embedded engine's, and the default cost profile is Spark's. Give --profile for a fair score.",
    );
  }

  const { policies: _policies, ...origin } = scorecard;
  const summary = { schemaVersion: SCORECARD_SCHEMA_VERSION, ...origin, scores: scoresOf(scorecard) };
  const worse = baseline === undefined ? [] : regressions(baseline, summary.scores);
  const { out = SCORECARD_OUT } = options;
  const reportPath = join(out, 'scorecard.md');
  await protectingInputs(options, async () => {
    await writeFileAtomic(reportPath, renderScorecardMarkdown(scorecard));
    await writeFileAtomic(join(out, PLOT_FILE_NAME), renderScorecardPlot(scorecard));
    await writeFileAtomic(join(out, SCORES_FILE_NAME), jsonText(summary));
  });
  return { scorecard, summary, worse, reportPath };
}
