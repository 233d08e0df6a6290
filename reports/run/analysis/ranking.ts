import { median } from 'simple-statistics';
import type { Run } from '../../../harness/measure/results.js';
import {
  type Interval,
  ratioInterval,
  type SharedNoise,
  sharedNoise,
} from '../../../harness/measure/statistics/index.js';

/** A run under the name that the report gives it. */
export interface Entry {
  readonly run: Run;
  readonly label: string;
}

export interface Timed extends Entry {
  /** One time for each round. */
  readonly timesMs: number[];
}

export interface Ranked extends Timed {
  readonly overFastest: Interval;
}

export interface Ranking {
  readonly fastest: Ranked;
  /** Fastest first. */
  readonly order: readonly Ranked[];
  /** The fastest, and all that are not measurably slower. */
  readonly leaders: readonly Ranked[];
  /** False with one sample, which can neither show a difference nor a tie. */
  readonly tested: boolean;
  readonly noise: SharedNoise | undefined;
}

/**
 * Head over base, paired by round. The figure is the ratio of the medians, so that a reader can check it
 * against the tables; the interval is widened in the rare case that it would leave that figure out.
 */
export function timeRatio(baseMs: number[], headMs: number[], noise?: SharedNoise): Interval {
  const { low, high, confidence } = ratioInterval(baseMs, headMs, { paired: true, noise });
  const [base, head] = [median(baseMs), median(headMs)];
  const estimate = base === head ? 1 : head / base;
  return { estimate, low: Math.min(low, estimate), high: Math.max(high, estimate), confidence };
}

/** An interval as wide as "half to twice" says nothing that a reader can use. */
const MOST_USEFUL_SPAN = 4;

export function isWide({ low, high }: Interval): boolean {
  return high > MOST_USEFUL_SPAN * low;
}

function includesOne({ low, high, confidence }: Interval): boolean {
  return confidence > 0 && low <= 1 && high >= 1;
}

/** The samples show neither a difference nor a tie. */
export function isVague(ratio: Interval): boolean {
  return includesOne(ratio) && isWide(ratio);
}

export function isTie(ratio: Interval): boolean {
  return includesOne(ratio) && !isWide(ratio);
}

/** The fastest level and those that tie with it, or nothing where none does. */
export function tiedLevels({ fastest, leaders }: Ranking): Ranked[] {
  const others = leaders.filter((leader) => leader !== fastest && isTie(leader.overFastest));
  return others.length === 0 ? [] : [fastest, ...others];
}

/** Whether the run is measurably faster than every other. This is all that a star means. */
export function wins(ranking: Ranking | null, run: Run): boolean {
  return Boolean(ranking?.tested && ranking.order.length > 1 && ranking.leaders.length === 1 && leads(ranking, run));
}

export function rank(candidates: readonly Timed[]): Ranking | null {
  const sorted = candidates.toSorted((left, right) => median(left.timesMs) - median(right.timesMs));
  const fastestMs = sorted[0]?.timesMs ?? [];
  const noise = sharedNoise(sorted.map((timed) => timed.timesMs));
  const order = sorted.map((timed) => ({ ...timed, overFastest: timeRatio(fastestMs, timed.timesMs, noise) }));
  const [fastest] = order;
  if (fastest === undefined) return null;
  const tested = fastestMs.length > 1;
  const leaders = tested ? order.filter(({ overFastest }) => overFastest.low <= 1) : [fastest];
  return { fastest, order, leaders, tested, noise };
}

export function leads(ranking: Ranking | null, run: Run): boolean {
  return ranking?.leaders.some((leader) => leader.run === run) ?? false;
}
