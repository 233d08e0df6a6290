import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { mean } from 'simple-statistics';
import { counted } from '../../advisor/decide/wording.js';
import { conclude } from '../../advisor/tune/conclude.js';
import { checkOutput, nextRun } from '../../advisor/tune/search.js';
import { TUNING_SCHEMA_VERSION, type Tuning } from '../../advisor/tune/tuning.js';
import { DEFAULT_OUT } from '../../app/measure/save-run.js';
import { checkCount, InputError, Interrupted } from '../../core/errors.js';
import { oneOf, parseCount, parseDuration } from '../../core/parse-values.js';
import { removeTree } from '../../core/remove-tree.js';
import { LANGUAGES } from '../../core/spark/api.js';
import { AS_WRITTEN } from '../../core/spark/cache-plan.js';
import { jobName, parseSubmitCommand, type SubmitCommand } from '../../core/spark/submit-command.js';
import { formatDuration } from '../../core/units.js';
import { agentJar } from '../../harness/job/agent/agent-jar.js';
import { detectLanguage } from '../../harness/job/submit/detect-language.js';
import { commandDigest, matchesDigest } from '../../harness/job/submit/secrets.js';
import { type PlanRunner, runPlan } from '../../harness/job/tune/run-plan.js';
import type { RunRequest, TuneRun } from '../../harness/job/tune/tune-run.js';
import { withWorkspace } from '../../harness/measure/matrix/workspace.js';
import { shellWord } from '../../reports/text/terminal-text.js';
import { describePlan } from '../../reports/tune/answer.js';
import { STATUS_WORDS, secondsCell } from '../../reports/tune/tables.js';
import { renderTuningText } from '../../reports/tune/text.js';
import { interruptibly, say } from '../support/progress.js';
import { askToGoOn, openJob } from './open-job.js';
import {
  checkFolder,
  keepEarlierFiles,
  readProfiledRun,
  readTuning,
  saveTuning,
  TUNE_FILES,
  writeAnswer,
} from './tune-files.js';
import { DEFAULT_RUNS, type TuneFlags } from './tune-flags.js';

const MOST_RUNS = 1000;
const DEFAULT_TIMEOUT_SECONDS = 7 * 24 * 3600;
/** Node's timers go no further. */
const MOST_TIMEOUT_SECONDS = 24 * 24 * 3600;
const PURPOSES = { profile: 'profiling', search: 'trying', verify: 'verifying' } as const;

type Settings = Pick<Tuning, 'job' | 'language' | 'commandDigest' | 'runsAllowed' | 'timeoutSeconds'>;

async function settingsOf(flags: TuneFlags, command: SubmitCommand, begun: Tuning | undefined): Promise<Settings> {
  const runsAllowed =
    flags.runs === undefined ? (begun?.runsAllowed ?? DEFAULT_RUNS) : parseCount(flags.runs, '--runs');
  checkCount(runsAllowed, '--runs', MOST_RUNS, begun?.runs.length);
  const timeoutSeconds =
    flags.timeout === undefined
      ? (begun?.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS)
      : parseDuration(flags.timeout, '--timeout');
  if (!(timeoutSeconds > 0 && timeoutSeconds <= MOST_TIMEOUT_SECONDS))
    throw new InputError('--timeout must be above 0 and at most 24 days.');
  if (begun !== undefined && !matchesDigest(command, begun.commandDigest)) {
    throw new InputError(
      'That tuning was begun with another spark-submit command. Give the same, or start without --resume.',
    );
  }
  // Adding pairs until a saving appears would verify plans that are no better.
  if (begun?.runs.some(({ purpose }) => purpose === 'verify') && runsAllowed !== begun.runsAllowed) {
    throw new InputError('--runs cannot change once verifying has begun. Leave it out, or start without --resume.');
  }
  const named = flags.language === undefined ? begun?.language : oneOf(LANGUAGES)(flags.language, '--language');
  const language = named ?? (await detectLanguage(command));
  return {
    job: jobName(command),
    language,
    commandDigest: begun?.commandDigest ?? commandDigest(command),
    runsAllowed,
    timeoutSeconds,
  };
}

async function runWithProgress(
  runner: PlanRunner,
  request: RunRequest,
  earlier: readonly TuneRun[],
  most: number,
  logPath?: string,
): Promise<TuneRun> {
  const leftSeconds =
    earlier.length && Math.ceil((most - earlier.length) * mean(earlier.map((run) => run.commandSeconds)));
  const left = leftSeconds ? `, up to ${formatDuration(leftSeconds * 1000)} left` : '';
  say(
    `Run ${earlier.length + 1} of at most ${most}${left}. Now ${PURPOSES[request.purpose]}: ${describePlan(request.plan)}`,
  );
  const run = checkOutput(await runPlan(runner, request, logPath), earlier);
  say(
    run.status === 'ok'
      ? `  It took ${secondsCell(run.seconds)}.`
      : `  Result: ${STATUS_WORDS[run.status]}. ${run.error}`,
  );
  return run;
}

/** The files of an earlier tuning stay in place until this run has succeeded. */
async function profiledRun(runner: PlanRunner, { runsAllowed }: Settings, out: string): Promise<TuneRun> {
  const newLog = join(out, `.${TUNE_FILES.log}`);
  try {
    const run = await runWithProgress(runner, { purpose: 'profile', plan: AS_WRITTEN }, [], runsAllowed, newLog);
    if (run.status === 'not-applied') throw new Error(`Nothing was tuned. ${run.error}`);
    if (run.status !== 'ok') {
      throw new Error(`The job did not finish as written, so there is nothing to compare plans with. ${run.error}`);
    }
    const earlier = keepEarlierFiles(out);
    if (earlier !== undefined) say(`The earlier files in ${out} are kept in ${earlier}.`);
    renameSync(newLog, join(out, TUNE_FILES.log));
    return run;
  } finally {
    removeTree(newLog);
  }
}

/** Saves after every run, and writes the answer so far even after Ctrl-C. */
async function searchInto(out: string, runner: PlanRunner, settings: Settings, runs: TuneRun[]): Promise<Tuning> {
  const { profile, unverified } = await readProfiledRun(out);
  const search = { profile, runs, budget: settings.runsAllowed };
  for (;;) {
    const request = nextRun(search);
    const tuning: Tuning = {
      ...{ schemaVersion: TUNING_SCHEMA_VERSION, ...settings, sparkVersion: profile.sparkVersion },
      ...{
        complete: request === null,
        runsUsed: runs.length,
        ...conclude(search, settings.language),
        unverified,
        runs,
      },
    };
    await saveTuning(out, tuning);
    try {
      if (request === null) return tuning;
      runs.push(await runWithProgress(runner, request, runs, settings.runsAllowed));
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
      await writeAnswer(out, tuning);
      const resume = `storage-bench tune --resume --out ${shellWord(out)} -- (the same spark-submit command)`;
      throw new Interrupted(`Interrupted. Every finished run is saved. To finish: ${resume}`);
    }
  }
}

export async function tune(flags: TuneFlags, words: readonly string[]): Promise<void> {
  const command = parseSubmitCommand(words);
  const out = flags.out ?? DEFAULT_OUT;
  const begun = flags.resume ? await readTuning(out) : undefined;
  const settings = await settingsOf(flags, command, begun);
  const job = await openJob(command, flags['event-log-dir']);
  const jar = await agentJar(say);
  const runsLeft =
    begun?.complete && begun.runsAllowed === settings.runsAllowed
      ? 0
      : settings.runsAllowed - (begun?.runs.length ?? 0);
  if (runsLeft > 0) {
    say(
      `${settings.job} will run up to ${counted(runsLeft, 'time')}. Whatever it writes, sends or deletes, it will do each time.`,
    );
    if (runsLeft > 1) say('A run that is clearly too slow is stopped midway.');
    if (!flags.yes) await askToGoOn();
  }
  await checkFolder(out);
  const tuning = await interruptibly(({ signal }) =>
    withWorkspace(say, signal, async (workspace) => {
      const runner = { job, jar, workspace, timeoutSeconds: settings.timeoutSeconds };
      return searchInto(out, runner, settings, begun?.runs ?? [await profiledRun(runner, settings, out)]);
    }),
  );
  await writeAnswer(out, tuning);
  const { isTTY, columns } = process.stdout;
  process.stdout.write(renderTuningText(tuning, { columns, bold: isTTY && !process.env.NO_COLOR }));
  say(`Report: ${join(out, TUNE_FILES.report)}. Plan: ${join(out, TUNE_FILES.plan)}`);
}
