import { checkIntervalInput, DEFAULT_CONFIDENCE, type Interval } from './interval.js';
import { moderated, type SharedNoise } from './shared-noise.js';
import { criticalT } from './student-t.js';
import { independentDifference, type Location, trimmedMean } from './trimmed-mean.js';

export interface RatioOptions {
  readonly confidence?: number;
  /** Values of the same index come from the same round. Values without a partner are left out. */
  readonly paired?: boolean;
  /** From other series of the same rounds. It steadies a paired interval on very few rounds. */
  readonly noise?: SharedNoise | undefined;
}

/** With Yuen's own degrees of freedom, a simulated 95% interval on 5 to 10 pairs covers under 94%. */
const PAIRED_DEGREES_SHARE = 0.9;

function difference(base: readonly number[], head: readonly number[], paired: boolean): Location {
  if (!paired) return independentDifference(trimmedMean(base), trimmedMean(head));
  const change = trimmedMean(head.slice(0, base.length).map((value, round) => value - (base[round] ?? value)));
  return { ...change, degreesOfFreedom: PAIRED_DEGREES_SHARE * change.degreesOfFreedom };
}

/** Zero has no logarithm, so the change is found by subtraction and then set against the base's level. */
function ratioFromChange(change: number, baseLevel: number): number {
  return change === 0 ? 1 : Math.max(0, 1 + change / baseLevel);
}

/**
 * Head over base, by a t interval on the 20% trimmed mean of the logarithms. Rank methods were passed over:
 * they need 11 pairs to reach 99.9% at all, and at 20 pairs one outlier still decides their bound.
 *
 * One value a side bounds nothing: 0 to Infinity, with confidence 0. Zero over zero is 1, and more than
 * zero over zero is Infinity.
 */
export function ratioInterval(base: readonly number[], head: readonly number[], options: RatioOptions = {}): Interval {
  const { confidence = DEFAULT_CONFIDENCE, paired = false, noise } = options;
  checkIntervalInput(base, confidence);
  checkIntervalInput(head, confidence);
  const all = [...base, ...head];
  if (all.some((value) => value < 0)) throw new RangeError('A ratio needs values of 0 or more.');

  const hasZero = all.includes(0);
  const own = hasZero ? difference(base, head, paired) : difference(base.map(Math.log), head.map(Math.log), paired);
  const change = noise && paired && !hasZero ? moderated(own, Math.min(base.length, head.length), noise) : own;
  const toRatio = (value: number): number =>
    hasZero ? ratioFromChange(value, trimmedMean(base).estimate) : Math.exp(value);
  const estimate = toRatio(change.estimate);
  if (base.length < 2 || head.length < 2) return { estimate, low: 0, high: Number.POSITIVE_INFINITY, confidence: 0 };

  const margin = criticalT(confidence, change.degreesOfFreedom) * Math.sqrt(change.squaredError);
  return { estimate, low: toRatio(change.estimate - margin), high: toRatio(change.estimate + margin), confidence };
}
