import { counted, listed, percent, predictedTime } from '../../advisor/decide/wording.js';
import { APPLY_COMMAND } from '../../advisor/tune/edits.js';
import type { Proposal, SiteChange, TunedSite, Tuning } from '../../advisor/tune/tuning.js';
import { RANGE_CONFIDENCE } from '../../advisor/tune/verify.js';
import { groupBy } from '../../core/group-by.js';
import type { CachePlan } from '../../core/spark/cache-plan.js';
import { type LevelName, localName } from '../../core/spark/storage-level.js';

const MOST_SITES_NAMED = 3;

/** One edit, or one proposal, as every format shows it. */
export interface Passage {
  readonly heading: string;
  readonly saves?: string;
  readonly why?: string;
  readonly code: readonly string[];
}

/** A level by the name that the site's own language gives it. */
export function levelAt(site: string, level: LevelName | null): string {
  if (level === null) return 'custom';
  return (/\.py:\d+$/.test(site) && localName(level, 'python')) || level;
}

function contents({ names, datasets, api }: TunedSite): string {
  if (names[0] === undefined) return '';
  return datasets > 1
    ? ` (${names[0]} and ${datasets - 1} more ${api === 'rdd' ? 'RDD' : 'table'}${datasets > 2 ? 's' : ''})`
    : ` (${names[0]})`;
}

function editOf(changes: readonly [SiteChange, ...SiteChange[]], { sites }: Tuning): Passage {
  const [{ site: id, level, reason }] = changes;
  const site = sites.find((each) => each.id === id) as TunedSite;
  const places = listed(
    changes.map((change) => change.site),
    MOST_SITES_NAMED,
  );
  const what = `the ${changes.length > 1 ? 'caches' : 'cache'}${site.library ? ` of ${site.library}` : ''} at ${places}${changes.length > 1 ? '' : contents(site)}`;
  return {
    heading: level === 'NONE' ? `Remove ${what}` : `Use ${levelAt(id, level)} for ${what}`,
    why: reason,
    code: [...new Set(changes.map(({ code }) => code))],
  };
}

function editsOf({ changes, conf }: Proposal, tuning: Tuning): Passage[] {
  const settings = Object.entries(conf).map((pair) => `--conf ${pair.join('=')}`);
  const edits = groupBy(changes, ({ level, reason, code }) => `${level} ${reason} ${code}`).map((own) =>
    editOf(own, tuning),
  );
  // The plan file carries its settings too.
  if (settings.length === 0 || changes.some(({ code }) => code === APPLY_COMMAND)) return edits;
  const [only] = edits;
  if (only !== undefined && edits.length === 1) return [{ ...only, code: [...only.code, ...settings] }];
  return [...edits, { heading: `Set ${listed(Object.keys(conf))}`, code: settings }];
}

function signedTime(seconds: number): string {
  return seconds < 0 ? `a loss of ${predictedTime(-seconds)}` : predictedTime(seconds);
}

function savingOf(
  { savingSeconds, savingRange }: Proposal,
  basis: 'pairs' | 'one-run' | 'predicted',
  tuning: Tuning,
): string {
  const { baselineSeconds, recommendation } = tuning;
  const seconds = savingSeconds ?? 0;
  const amount =
    seconds > 0
      ? `about ${predictedTime(seconds)} of ${predictedTime(baselineSeconds)}, or ${percent(seconds / baselineSeconds)}`
      : 'probably nothing';
  const range = savingRange === null ? '' : `: ${savingRange.map(signedTime).join(' to ')}`;
  if (basis === 'one-run') return `${amount} (seen in one run, and not verified)`;
  if (basis === 'predicted') return `${amount} (predicted from the profiled run, and not verified${range})`;
  const confidence = savingRange === null ? '' : `, with ${percent(RANGE_CONFIDENCE)} confidence`;
  return `${amount} (measured in ${counted(recommendation.pairs, 'pair')} of runs${range}${confidence})`;
}

function withSaving(edits: readonly Passage[], saves: string): Passage[] {
  const [only] = edits;
  if (only !== undefined && edits.length === 1) return [{ ...only, saves }];
  return [{ heading: `Make these ${edits.length} changes together`, saves, code: [] }, ...edits];
}

function whyKept({ sites, trials, mostPromising, runsAllowed, complete, baselineSeconds }: Tuning): string {
  const tried = trials.length - 1;
  if (!complete) return 'The tuning is not finished, and no saving has been verified so far.';
  if (sites.length === 0) return 'The agent found no cache in this job, so there is no level to change.';
  if (mostPromising?.basis === 'pairs')
    return 'One plan looked faster, but the runs vary too much to rule out a loss. More runs may settle it.';
  if (mostPromising?.basis === 'one-run')
    return `One plan looked faster, but ${counted(runsAllowed, 'run')} are too few to verify it. Give --runs 10.`;
  const job = `The job takes ${predictedTime(baselineSeconds)}.`;
  if (tried > 0)
    return `${job} ${tried === 1 ? 'The one other plan that was tried was not' : `None of the ${tried} other plans that were tried was`} shown to be faster.`;
  return `${job} By the measurements of the profiled run, no other plan would clearly save time. None was run.`;
}

/** The change first, then the saving, then the reason. */
export function answerOf(tuning: Tuning): Passage[] {
  const { recommendation, mostPromising } = tuning;
  const edits = editsOf(recommendation, tuning);
  if (edits.length > 0)
    return withSaving(edits, savingOf(recommendation, recommendation.verified ? 'pairs' : 'predicted', tuning));
  const keep = { heading: 'Keep the job as it is', why: whyKept(tuning), code: [] };
  if (mostPromising === null) return [keep];
  const promising = editsOf(mostPromising, tuning).map((edit) => ({
    ...edit,
    code: edit.code.map((line) => (line === APPLY_COMMAND ? line.replace('plan.json', 'promising-plan.json') : line)),
  }));
  const [first, ...rest] = withSaving(promising, savingOf(mostPromising, mostPromising.basis, tuning)) as [Passage];
  return [
    keep,
    { ...first, heading: `Worth measuring: ${first.heading.replace(/^./, (letter) => letter.toLowerCase())}` },
    ...rest,
  ];
}

export function describePlan({ sites, conf }: CachePlan): string {
  const levels = groupBy(Object.entries(sites), ([id, level]) => levelAt(id, level)).map((own) => {
    const [[id, level]] = own;
    return `${levelAt(id, level)} at ${own.length > 2 ? `${id} and ${own.length - 1} more` : own.map(([each]) => each).join(' and ')}`;
  });
  const settings = Object.entries(conf).map(([key, value]) =>
    value.endsWith('KryoSerializer') ? 'Kryo' : `${key}=${value}`,
  );
  return [...levels, ...settings].join(', ') || 'as written';
}
