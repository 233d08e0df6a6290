import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Argv, Options } from 'yargs';
import { z } from 'zod';
import { regressions, type Scores, scoresOf } from '../../advisor/calibration/baseline.js';
import { EVENT_LOG, type LogOf, logPolicy, PROFILED_RUN } from '../../advisor/calibration/log-policy.js';
import { SCORECARD_SCHEMA_VERSION } from '../../advisor/calibration/scorecard.js';
import { validate as score } from '../../advisor/calibration/validate.js';
import { InputError } from '../../core/errors.js';
import { MIB } from '../../core/units.js';
import type { Results, Run } from '../../harness/measure/results.js';
import { RESULTS_FILE_NAME, readResults } from '../../harness/measure/results-file.js';
import type { LogKind } from '../../harness/spark/suite/measure-entry.js';
import { writeFileAtomic } from '../../harness/system/write-atomic.js';
import type { ApplicationRun } from '../../readers/event-log/history/application-run.js';
import { readRun } from '../../readers/event-log/history/read-run.js';
import { findLogs, type LogSource } from '../../readers/event-log/source/index.js';
import { PROFILE_FILE_NAME, readProfile } from '../../readers/profile.js';
import { readJsonFile, validateJson } from '../../readers/text/read-json.js';
import { fileSubject } from '../../readers/text/text-stream.js';
import { PLOT_FILE_NAME, renderScorecardMarkdown, renderScorecardPlot } from '../../reports/scorecard/markdown.js';
import { renderScorecardText } from '../../reports/scorecard/table.js';
import { EXIT } from '../support/exit.js';
import { oneOf } from '../support/flag-values.js';
import { say } from '../support/progress.js';
import { valued } from '../support/strict-flags.js';
import { logFileName } from './calibrate-spark.js';
import { readProfiledJobs } from './profiled-jobs.js';

const DEFAULT_OUT = 'storage-bench-scorecard';
const SCORES_FILE_NAME = 'scorecard.json';
const SCORING = 'Scoring:';

const VALIDATE_FLAGS = {
  profile: valued(SCORING, 'Score with this profile (default: leave each workload out, or with few, the default one)'),
  baseline: valued(SCORING, `An earlier ${SCORES_FILE_NAME}. Exit 1 if the advisor now does worse`),
  out: valued(SCORING, `The folder for scorecard.md, its plot and ${SCORES_FILE_NAME} (default ${DEFAULT_OUT})`),
  format: valued(SCORING, 'What to print: text (default), markdown, or json with every decision'),
} satisfies Record<string, Options>;

type ValidateFlags = Partial<Record<keyof typeof VALIDATE_FLAGS, string>> & { results: string[] };

export function describeValidate(parser: Argv): Argv {
  return parser
    .positional('results', { type: 'string', describe: 'Results files, or folders that run or calibrate wrote' })
    .options(VALIDATE_FLAGS)
    .epilogue(`Examples:
  storage-bench validate storage-bench-results
  storage-bench validate storage-bench-results --profile storage-bench-calibration`);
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

export async function validate(flags: ValidateFlags): Promise<void> {
  const format = oneOf(['text', 'markdown', 'json'])(flags.format ?? 'text', '--format');
  const files = flags.results.flatMap(resultsFiles);
  const measured = await Promise.all(files.map(readResults));
  const profile = flags.profile === undefined ? undefined : await readProfile(flags.profile);
  // Read first, since it may be the file that is about to be written.
  const baseline = flags.baseline === undefined ? undefined : await readBaseline(flags.baseline);
  const scorecard = score(measured, {
    profile,
    jobs: (await Promise.all([...new Set(files.map(dirname))].map(readProfiledJobs))).flat(),
    addedPolicies: [
      logPolicy(PROFILED_RUN, await readLogsBeside(files, measured, 'profiled')),
      logPolicy(EVENT_LOG, await readLogsBeside(files, measured, 'plain')),
    ],
  });
  if (scorecard.engine !== 'spark' && profile === undefined && scorecard.profileName !== null) {
    say(
      "These results are the embedded engine's, and the default profile is Spark's. Give --profile for a fair score.",
    );
  }

  const { policies: _policies, ...origin } = scorecard;
  const summary = { schemaVersion: SCORECARD_SCHEMA_VERSION, ...origin, scores: scoresOf(scorecard) };
  const worse = baseline === undefined ? [] : regressions(baseline, summary.scores);
  const markdown = renderScorecardMarkdown(scorecard);
  const out = flags.out ?? DEFAULT_OUT;
  await writeFileAtomic(join(out, 'scorecard.md'), markdown);
  await writeFileAtomic(join(out, PLOT_FILE_NAME), renderScorecardPlot(scorecard));
  await writeFileAtomic(join(out, SCORES_FILE_NAME), `${JSON.stringify(summary, null, 2)}\n`);
  const json = `${JSON.stringify({ ...summary, policies: scorecard.policies }, null, 2)}\n`;
  process.stdout.write(format === 'json' ? json : format === 'markdown' ? markdown : renderScorecardText(scorecard));
  say(`Wrote ${join(out, 'scorecard.md')}.`);
  for (const regression of worse) say(`Worse than the baseline. ${regression}`);
  if (worse.length > 0) process.exitCode = EXIT.gateFailed;
}
