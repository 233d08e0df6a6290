import { geometricMean } from 'simple-statistics';
import { type Change, withChange } from '../../advisor/tune/candidates.js';
import { KRYO, SERIALIZER_KEY } from '../../advisor/tune/predict-storage.js';
import type { Search } from '../../advisor/tune/search.js';
import { AS_WRITTEN, type CachePlan, planKey } from '../../core/spark/cache-plan.js';
import { type LevelName, StorageLevel } from '../../core/spark/storage-level.js';
import type { RunRequest, TuneRun } from '../../harness/job/tune/tune-run.js';

const LEVELS: readonly LevelName[] = ['NONE', 'MEMORY_AND_DISK', 'MEMORY_AND_DISK_SER', 'MEMORY_ONLY', 'DISK_ONLY'];
const STOP_FACTOR = 1.1;
const ROUNDS = 3;

/** What `tune` did for one case, and the runs that score it. */
export interface Evidence {
  readonly chosen: CachePlan;
  /** What `--runs 1` would have advised after the same profiled run. */
  readonly predicted: CachePlan;
  /** The plans that `tune` ran, other than the job as written. */
  readonly tried: readonly TuneRun[];
  /** The plans of the wider search. */
  readonly candidates: readonly CachePlan[];
  /** The chosen plan once, as a yardstick, and then each plan of the wider search once. */
  readonly wider: TuneRun[];
  /** The finalists, in interleaved rounds. */
  readonly rounds: TuneRun[];
}

function distinct(plans: readonly CachePlan[]): CachePlan[] {
  return [...new Map(plans.map((plan) => [planKey(plan), plan])).values()];
}

/** Each level at every site that may have it, whatever the profile predicts. Serialized objects get Kryo. */
export function widerPlans({ changes }: Search): CachePlan[] {
  const kryo = changes.filter(({ conf }) => conf[SERIALIZER_KEY] === KRYO);
  const plans = LEVELS.map((level) => {
    const own = changes.filter(({ sites }) => Object.values(sites).includes(level));
    const serializes = own.length > 0 && level !== 'NONE' && !StorageLevel[level].deserialized;
    return [...own, ...(serializes ? kryo : [])].reduce<CachePlan>(
      (plan, change: Change) => withChange(plan, change),
      AS_WRITTEN,
    );
  });
  return distinct([AS_WRITTEN, ...plans]);
}

function fastest(runs: readonly TuneRun[]): TuneRun | undefined {
  return runs
    .filter(({ status }) => status === 'ok')
    .sort((left, right) => (left.seconds as number) - (right.seconds as number))[0];
}

export function finalists({ chosen, predicted, wider }: Evidence): CachePlan[] {
  return distinct([chosen, fastest(wider)?.plan ?? chosen, predicted]);
}

export function nextScoringRun(evidence: Evidence): RunRequest | null {
  const { chosen, tried, candidates, wider, rounds } = evidence;
  const hasRun = (runs: readonly TuneRun[], plan: CachePlan): boolean =>
    runs.some((run) => planKey(run.plan) === planKey(plan));
  const lost = tried.filter(({ status }) => status !== 'ok');
  const untried = distinct([chosen, ...tried.map(({ plan }) => plan), ...candidates]).find(
    (plan) => !hasRun(wider, plan) && !hasRun(lost, plan),
  );
  const bestSeconds = fastest(wider)?.commandSeconds;
  if (untried !== undefined)
    return { purpose: 'search', plan: untried, stopAfterSeconds: bestSeconds && STOP_FACTOR * bestSeconds };
  const plans = finalists(evidence);
  const round = Math.floor(rounds.length / plans.length);
  if (plans.length === 1 || round >= ROUNDS) return null;
  const order = round % 2 === 0 ? plans : plans.toReversed();
  return { purpose: 'verify', plan: order[rounds.length % plans.length] as CachePlan };
}

/** How much slower a finalist was than the fastest one, in the rounds. Infinite for one that did not finish. */
export function slowdownOf(plan: CachePlan, evidence: Evidence): number {
  if (finalists(evidence).length === 1) return 0;
  const time = (each: CachePlan): number =>
    geometricMean(
      evidence.rounds
        .filter((run) => planKey(run.plan) === planKey(each))
        .map(({ seconds }) => seconds ?? Number.POSITIVE_INFINITY),
    );
  return time(plan) / Math.min(...finalists(evidence).map(time)) - 1;
}
