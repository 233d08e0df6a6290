import { checkCount, InputError } from '../../core/errors.js';
import { type Count, oneOf, parseCount, parseDuration } from '../../core/parse-values.js';
import { LANGUAGES } from '../../core/spark/api.js';
import { EVERY_SITE, isSiteId } from '../../core/spark/cache-plan.js';
import { jobName, type SubmitCommand } from '../../core/spark/submit-command.js';
import { detectLanguage } from '../../harness/job/submit/detect-language.js';
import { commandDigest, matchesDigest } from '../../harness/job/submit/secrets.js';
import type { JobOptions } from './open-job.js';
import type { Journal, TuneSettings } from './tune-journal.js';

export const DEFAULT_RUNS = 10;
const MOST_RUNS = 1000;
const DEFAULT_TIMEOUT = '7d';
/** Node's timers go no further. */
const MOST_TIMEOUT_SECONDS = 24 * 24 * 3600;

export interface TuneOptions extends JobOptions {
  /** The most runs of the job. To give it also allows a job that appends to run again. */
  runs?: Count;
  /** A command that puts the job's data back as it was. It runs before each run after the first. */
  reset?: string;
  /** Sites whose removal may be tried although its safety is `unknown`. */
  vouch?: readonly string[];
  /** The time for computing the caches again after the first run, such as `5min`. `0s` turns that off. */
  checkBudget?: string;
  /** A cost profile, from `calibrateCosts`. */
  profile?: string;
}

/** What the options leave out is as in the tuning that is resumed. */
export async function settingsOf(
  options: TuneOptions,
  command: SubmitCommand,
  begun: Journal | undefined,
): Promise<TuneSettings> {
  const saved = begun?.settings;
  const runsAllowed = parseCount(String(options.runs ?? saved?.runsAllowed ?? DEFAULT_RUNS), '--runs');
  checkCount(runsAllowed, '--runs', MOST_RUNS);
  const timeoutSeconds =
    options.timeout === undefined && saved
      ? saved.timeoutSeconds
      : parseDuration(options.timeout ?? DEFAULT_TIMEOUT, '--timeout');
  if (!(timeoutSeconds > 0 && timeoutSeconds <= MOST_TIMEOUT_SECONDS))
    throw new InputError('--timeout must be above 0 and at most 24 days.');
  if (saved !== undefined && !matchesDigest(command, saved.commandDigest)) {
    throw new InputError(
      'That tuning was begun with another spark-submit command. Give the same, or start without --resume.',
    );
  }
  // Ending as soon as a saving appears would verify plans that are no better.
  const least = Math.max(0, ...(begun?.runs.map((run, index) => run.runsAllowed ?? index + 1) ?? []));
  if (runsAllowed < least)
    throw new InputError(`--runs must be at least ${least} for that tuning. Leave it out, or start without --resume.`);
  const { vouch = [] } = options;
  if (!vouch.every((site) => isSiteId(site) && site !== EVERY_SITE))
    throw new InputError('--vouch must name one site as FILE:LINE, as in etl.py:35. Repeat the flag for another.');
  const named = options.language === undefined ? saved?.language : oneOf(LANGUAGES)(options.language, '--language');
  return {
    job: jobName(command),
    language: named ?? (await detectLanguage(command)),
    commandDigest: saved?.commandDigest ?? commandDigest(command),
    runsAllowed,
    timeoutSeconds,
    vouched: [...new Set([...(saved?.vouched ?? []), ...vouch])],
    mayRepeatWrites:
      saved?.mayRepeatWrites === true || (options.runs !== undefined && runsAllowed > 1 && options.reset === undefined),
  };
}
