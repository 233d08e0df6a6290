import { mean, sampleStandardDeviation } from 'simple-statistics';
import { groupBy } from '../../core/group-by.js';
import { type CachePlan, isAsWritten } from '../../core/spark/cache-plan.js';
import type { TuneRun } from '../../harness/job/tune/tune-run.js';
import { criticalT } from '../../harness/measure/statistics/student-t.js';
import { TUNING } from './thresholds.js';

export const LEAST_PAIRS = 2;
const FIRST_EARLY_LOOK = 3;
export const RANGE_CONFIDENCE = 0.9;
/** The resolution of an event log's clock. */
export const LEAST_SECONDS = 0.001;

/** What pairs of runs, one as written and one under a plan, show. */
export interface Verification {
  /** Undefined until it has had a run. */
  readonly plan: CachePlan | undefined;
  readonly round: number;
  /** `unsettled` looked faster, but not beyond doubt. `lost` was slower, or failed. */
  readonly outcome: 'verified' | 'unsettled' | 'lost';
  /** Whether it wants more runs. */
  readonly isOpen: boolean;
  readonly pairs: number;
  /** The pairs that it was given, in all. */
  readonly lastPair: number;
  /** The budget under which it last had a run. */
  readonly runsAllowed: number;
  /** The side that half a pair lacks. */
  readonly owed: 'as-written' | 'plan' | null;
  /** Null before the first pair. */
  readonly baselineSeconds: number | null;
  readonly savingSeconds: number | null;
  /** Null before the second pair. */
  readonly savingRange: readonly [low: number, high: number] | null;
}

/** How many pairs a budget keeps for verifying. Too small a budget keeps none. */
export function reservedPairs(budget: number): number {
  if (budget < 1 + 2 * LEAST_PAIRS) return 0;
  return Math.max(
    LEAST_PAIRS,
    Math.min(Math.floor((budget - 1) / 2), Math.round((TUNING.verifyingShare * budget) / 2)),
  );
}

function margin(values: number[], oneSidedRisk: number): number {
  return (
    (criticalT(1 - 2 * oneSidedRisk, values.length - 1) * sampleStandardDeviation(values)) / Math.sqrt(values.length)
  );
}

/** Drift scales both runs of a pair, so a pair counts by the logarithm of their ratio. */
class Pairs {
  readonly count: number;
  readonly owed: Verification['owed'];
  readonly gain: number;
  private readonly gains: number[];
  private readonly written: number[];
  private readonly differences: number[];

  constructor(runs: readonly TuneRun[]) {
    const [written, planned] = [true, false].map((isBaseline) =>
      runs.flatMap(({ plan, status, seconds }) =>
        status === 'ok' && isAsWritten(plan) === isBaseline ? [seconds || LEAST_SECONDS] : [],
      ),
    ) as [number[], number[]];
    this.count = Math.min(written.length, planned.length);
    this.owed = written.length > this.count ? 'plan' : planned.length > this.count ? 'as-written' : null;
    this.written = written.slice(0, this.count);
    this.gains = this.written.map((seconds, pair) => Math.log(seconds / (planned[pair] as number)));
    this.differences = this.written.map((seconds, pair) => seconds - (planned[pair] as number));
    this.gain = this.count === 0 ? 0 : mean(this.gains);
  }

  passes(risk: number): boolean {
    return this.count >= LEAST_PAIRS && this.gain > Math.max(TUNING.leastSaving, margin(this.gains, risk));
  }

  figures(isVerified: boolean): Pick<Verification, 'baselineSeconds' | 'savingSeconds' | 'savingRange'> {
    if (this.count === 0) return { baselineSeconds: null, savingSeconds: null, savingRange: null };
    const baselineSeconds = mean(this.written);
    const saved = (gain: number): number => baselineSeconds * (1 - Math.exp(-gain));
    const savingSeconds = saved(this.gain);
    if (this.count < LEAST_PAIRS) return { baselineSeconds, savingSeconds, savingRange: null };
    // Pairs can agree on the share that is saved and still differ in seconds, because the job's own time varies.
    const spread = margin(this.differences, (1 - RANGE_CONFIDENCE) / 2);
    const low = Math.min(saved(this.gain - margin(this.gains, TUNING.rangeMiss.below)), savingSeconds - spread);
    const high = Math.max(saved(this.gain + margin(this.gains, TUNING.rangeMiss.above)), savingSeconds + spread);
    // To pass rules out a loss. A plan that only just passed is credited with no more than is worth an edit.
    const passed = saved(Math.min(TUNING.leastSaving, this.gain - margin(this.gains, TUNING.falseAlarm.last)));
    const savingRange = [isVerified ? Math.max(low, passed) : low, Math.min(high, baselineSeconds)] as const;
    return { baselineSeconds, savingSeconds, savingRange };
  }
}

/**
 * One for each plan that has had verifying runs. An attempt is the runs for one plan under one budget, and how many
 * pairs it gets is fixed before its first run. Adding pairs until a saving appears would verify plans that are no better.
 */
export function verifications(runs: readonly TuneRun[]): Verification[] {
  const verifying = runs.filter(({ purpose }) => purpose === 'verify');
  const byRound = new Map<number, Verification>();
  for (const [attempt, own] of groupBy(verifying, (run) => `${run.round} ${run.runsAllowed}`).entries()) {
    const { round = 0, runsAllowed = 0 } = own[0];
    const soFar = runs.slice(0, runs.indexOf(own.at(-1) as TuneRun) + 1);
    const ofRound = soFar.filter((run) => run.purpose === 'verify' && (run.round ?? 0) === round);
    const [pairs, earlier] = [new Pairs(ofRound), byRound.get(round)];
    const lastPair = pairs.count + Math.floor((runsAllowed - soFar.length + Number(pairs.owed !== null)) / 2);
    const isLast = pairs.count >= lastPair;
    const { last, further, earlier: early } = TUNING.falseAlarm;
    const passesEarly =
      attempt === 0 &&
      pairs.count >= FIRST_EARLY_LOOK &&
      pairs.passes(early / Math.max(1, lastPair - FIRST_EARLY_LOOK));
    const planned = ofRound.filter(({ plan }) => !isAsWritten(plan));
    // A run as written that fails says nothing about the plan, and is made again.
    const hasFailed = planned.some(({ status }) => status !== 'ok');
    const isVerified =
      !hasFailed &&
      (earlier?.outcome === 'verified'
        ? pairs.passes(last)
        : passesEarly || (isLast && pairs.passes(attempt === 0 ? last : further)));
    const isLost = hasFailed || pairs.gain < (pairs.count < LEAST_PAIRS ? -TUNING.hopelessLoss : 0);
    byRound.set(round, {
      ...{ plan: planned[0]?.plan, round, runsAllowed, lastPair, pairs: pairs.count, owed: pairs.owed },
      outcome: isVerified ? 'verified' : isLost ? 'lost' : 'unsettled',
      isOpen: !isLast && !isLost && !passesEarly,
      ...pairs.figures(isVerified),
    });
  }
  return [...byRound.values()];
}
