import type { CostGroup } from '../../core/profile/coefficients.js';
import type { Profile } from '../../core/profile/profile.js';
import { DEFAULT_PROFILE } from '../../core/profile/profile.js';
import type { StorageLevel } from '../../core/spark/storage-level.js';
import type { ResolvedInputs } from '../inputs/resolved-inputs.js';
import { THRESHOLDS } from '../inputs/thresholds.js';
import type { Shares } from '../memory/placement.js';
import { place } from '../memory/placement.js';
import { type Amounts, mix, secondsByGroup, secondsFor } from './amounts.js';
import { type Pass, passesOf } from './passes.js';

/** Wall seconds. */
export interface Prediction {
  readonly firstSeconds: number;
  readonly laterSeconds: number;
  readonly totalSeconds: number;
  /** The part of the total that rests on the user's timing, and not on the cost profile. */
  readonly timedSeconds: number;
  /** The part of the first pass that rests on the cost profile. */
  readonly firstPredictedSeconds: number;
  /** What storing adds over all passes. Both are parts of the total. */
  readonly gcSeconds: number;
  readonly serializationSeconds: number;
  /** The part of the total that each group of the cost profile's rates gives. */
  readonly groupSeconds: Readonly<Record<CostGroup, number>>;
}

export type Rates = Pick<Profile, 'coefficients' | 'failedUnrollShare'>;

export function doneAmounts({ amounts, abandoned }: Pass, { failedUnrollShare }: Rates): Amounts {
  return mix([1, amounts], [failedUnrollShare.value, abandoned]);
}

/** How far, as a factor, the predicted costs of such a job were from the truth in 80% of the cases. */
export function predictedFactor({ profile, job }: ResolvedInputs): number {
  return profile.errorFactor.predicted[job.form];
}

/** The same for the speed of the user's machines, which nobody measured unless the cost profile is their own. */
export function machineFactor({ profile }: ResolvedInputs): number {
  return profile === DEFAULT_PROFILE ? THRESHOLDS.otherMachineFactor : 1;
}

/** Both errors together. */
export function rangeFactor(inputs: ResolvedInputs): number {
  return Math.exp(Math.hypot(Math.log(predictedFactor(inputs)), Math.log(machineFactor(inputs))));
}

/** `passSeconds` is the wall time of one uncached pass. */
export function predict(
  inputs: ResolvedInputs,
  level: StorageLevel,
  passSeconds: number,
  shares: Shares = place(inputs, level),
): Prediction {
  const { profile, job } = inputs;
  const { first, later } = passesOf(inputs, level, shares, passSeconds);
  const [firstAmounts, laterAmounts] = [doneAmounts(first, profile), doneAmounts(later, profile)];
  const firstSeconds = first.timedSeconds + first.transferSeconds + secondsFor(firstAmounts, profile.coefficients);
  const laterSeconds = later.timedSeconds + later.transferSeconds + secondsFor(laterAmounts, profile.coefficients);
  const laterActions = job.actions.value - 1;
  const groupSeconds = secondsByGroup(mix([1, firstAmounts], [laterActions, laterAmounts]), profile.coefficients);
  return {
    firstSeconds,
    laterSeconds,
    totalSeconds: firstSeconds + laterActions * laterSeconds,
    timedSeconds: first.timedSeconds + laterActions * later.timedSeconds,
    firstPredictedSeconds: firstSeconds - first.timedSeconds,
    gcSeconds: groupSeconds.gc,
    serializationSeconds: groupSeconds.serialization,
    groupSeconds,
  };
}
