import { counted } from '../../advisor/decide/wording.js';
import { needOf, rerunNeed } from '../../advisor/safety/rerun.js';
import { conclude } from '../../advisor/tune/conclude.js';
import { Search } from '../../advisor/tune/search.js';
import { TUNING_SCHEMA_VERSION, type Tuning } from '../../advisor/tune/tuning.js';
import { incompleteOutputs, outputSentence, type Standing } from '../../advisor/tune/verdict.js';
import { parseDuration } from '../../core/parse-values.js';
import type { Profile } from '../../core/profile/profile.js';
import { parseSubmitCommand } from '../../core/spark/submit-command.js';
import { agentJar } from '../../harness/job/agent/agent-jar.js';
import { parseReset } from '../../harness/job/submit/reset.js';
import { withWorkspace } from '../../harness/measure/matrix/workspace.js';
import { readProfile } from '../../readers/profile.js';
import { DEFAULT_OUT } from '../measure/save-run.js';
import { sayTo } from '../operation.js';
import { agreeToStart, withJob } from './open-job.js';
import { readFirstRun, TUNE_FILES, writeAnswer } from './tune-files.js';
import { Journal, type TuneSettings } from './tune-journal.js';
import { profiledRun, rerun, type TuneRunner } from './tune-runs.js';
import { settingsOf, type TuneOptions } from './tune-settings.js';

const MOST_OUTPUTS_SHOWN = 20;

function describeRuns({ job, runsAllowed }: TuneSettings, runsMade: number, checks: boolean): string[] {
  const runsLeft = runsAllowed - runsMade;
  return [
    `${job} will run up to ${counted(runsLeft, 'time')}. Whatever it writes, sends or deletes, it will do each time.`,
    checks &&
      'After the first run, its cached datasets are computed up to two more times, which calls their functions and UDFs again.',
    runsLeft > 1 && 'If the job writes nothing through Spark, a run that is clearly too slow is stopped midway.',
  ].filter((sentence) => typeof sentence === 'string');
}

/** Shows what the first run wrote, and returns whether the job may run again. */
async function mayRunAgain(
  runner: TuneRunner,
  { outputs }: Search,
  journal: Journal,
  { confirm }: TuneOptions,
): Promise<boolean> {
  const { say, reset } = runner;
  const shown = outputs.toSorted(
    (left, right) => Number(needOf(left) === 'nothing') - Number(needOf(right) === 'nothing'),
  );
  say(outputs.length === 0 ? 'The job wrote nothing through Spark.' : 'The job wrote:');
  for (const output of shown.slice(0, MOST_OUTPUTS_SHOWN)) say(`  ${outputSentence(output)}`);
  if (outputs.length > MOST_OUTPUTS_SHOWN) say(`  and ${outputs.length - MOST_OUTPUTS_SHOWN} more.`);
  if (reset.length > 0) say('The command of --reset runs before each rerun.');
  const need = rerunNeed(outputs);
  if (need === 'nothing' || reset.length > 0) return true;
  if (need === 'reset') return false;
  if (!journal.settings.mayRepeatWrites && (await confirm?.('repeat-writes')))
    journal.noteSettings({ ...journal.settings, mayRepeatWrites: true });
  return journal.settings.mayRepeatWrites;
}

/** Makes the runs that the search asks for. It writes the answer so far even when it is stopped. */
async function searchOn(
  runner: TuneRunner,
  journal: Journal,
  costProfile: Profile | undefined,
  options: TuneOptions,
): Promise<Tuning> {
  const { out, say } = runner;
  const { vouched, mayRepeatWrites: _, ...settings } = journal.settings;
  const { profiled, unverified } = await readFirstRun(out);
  const search = new Search(profiled, { runsAllowed: settings.runsAllowed, vouched, costProfile });
  for (const run of journal.runs) search.tell(run);
  const answer = async (stoppedBy: Standing['stoppedBy']): Promise<Tuning> => {
    const conclusion = conclude(search, settings.language, { stoppedBy, unverified });
    const tuning = { schemaVersion: TUNING_SCHEMA_VERSION, ...settings, ...conclusion } as const;
    await writeAnswer(out, tuning);
    return tuning;
  };
  const warnIfInterrupted = (): void => {
    if (journal.endsInterrupted) say(`The last run was stopped midway. ${incompleteOutputs(search.outputs)}`);
  };
  warnIfInterrupted();
  let request = search.ask();
  if (request !== null && options.resume)
    await agreeToStart(describeRuns(journal.settings, search.runs.length, false), options);
  if (request !== null && !(await mayRunAgain(runner, search, journal, options))) return answer('outputs');
  try {
    for (; request !== null; request = search.ask()) {
      await answer('interruption');
      options.onProgress?.({ kind: 'tuning-saved', path: out });
      runner.workspace.signal.throwIfAborted();
      journal.noteStart();
      journal.noteRun(await rerun(runner, search, request));
    }
  } catch (error) {
    warnIfInterrupted();
    throw error;
  }
  return answer(null);
}

/** Finds and verifies the best cache plan for the user's own job, by running it again. The answer is also saved in `out`. */
export async function tuneJob(options: TuneOptions): Promise<Tuning> {
  const { out = DEFAULT_OUT, signal } = options;
  const say = sayTo(options);
  const command = parseSubmitCommand(options.command);
  const reset = options.reset === undefined ? [] : parseReset(options.reset, process.env);
  const checkSeconds =
    options.checkBudget === undefined ? undefined : parseDuration(options.checkBudget, '--check-budget');
  const costProfile = options.profile === undefined ? undefined : await readProfile(options.profile);
  return withJob(command, options, Object.values(TUNE_FILES), async (job) => {
    const begun = options.resume ? await Journal.open(out) : undefined;
    const settings = await settingsOf(options, command, begun);
    const jar = await agentJar(say);
    if (begun === undefined) await agreeToStart(describeRuns(settings, 0, checkSeconds !== 0), options);
    return withWorkspace(say, signal, async (workspace) => {
      const { timeoutSeconds, runsAllowed } = settings;
      const runner = { job, jar, workspace, timeoutSeconds, runsAllowed, out, reset, checkSeconds, say };
      begun?.noteSettings(settings);
      return searchOn(
        runner,
        begun ?? (await Journal.create(out, settings, [await profiledRun(runner)])),
        costProfile,
        options,
      );
    });
  });
}
