import type { ResolvedInputs } from '../inputs/resolved-inputs.js';
import { THRESHOLDS } from '../inputs/thresholds.js';
import { riskOf, type Weighed, weigh } from './expected-slowdown.js';
import type { Option } from './options.js';
import { allowedOptions, changedOptions, fastest } from './options.js';
import { predictedFactor } from './predict.js';

/** From the 80% range of a normal error to its probable error, which is passed half of the time. */
const PROBABLE_ERROR_SHARE = 0.6745 / 1.2816;

/** Predicted work that both options do cancels, and its error with it. Filling and reading err independently. */
function errorOfDifference({ prediction: left, inputs }: Option, { prediction: right }: Option): number {
  const first = left.firstPredictedSeconds - right.firstPredictedSeconds;
  const later = left.totalSeconds - left.timedSeconds - (right.totalSeconds - right.timedSeconds) - first;
  // Errors are factors, so however unsure the cost profile is, a cost cannot shrink by more than itself.
  return (1 - predictedFactor(inputs) ** -PROBABLE_ERROR_SHARE) * Math.hypot(first, later);
}

export function isClearlyFaster(option: Option, than: Option): boolean {
  const gainSeconds = than.prediction.totalSeconds - option.prediction.totalSeconds;
  return (
    gainSeconds > Math.max(errorOfDifference(option, than), THRESHOLDS.negligibleGain * than.prediction.totalSeconds)
  );
}

/** Of equal options the first wins. */
function leastSlowdown(weighed: readonly Weighed[]): Weighed {
  return weighed.reduce((best, own) => (own.expectedSlowdown < best.expectedSlowdown ? own : best));
}

function beats(own: Weighed, other: Weighed): boolean {
  return own.expectedSlowdown + THRESHOLDS.negligibleGain < other.expectedSlowdown;
}

/**
 * The option with the least expected slowdown against the best one, over the ranges of the assumed inputs and of the
 * model's error. `byRules` wins a tie, and is then returned itself.
 */
export function chooseByCost(asked: ResolvedInputs, byRules: Option, passSeconds: number): Option {
  const allowed = allowedOptions(asked, passSeconds);
  // A change to the job's settings or code must also be clearly faster at the typical inputs.
  const toBeat = fastest([byRules, ...allowed]) as Option;
  const changes = changedOptions(asked, passSeconds).filter((own) => isClearlyFaster(own, toBeat));
  const [rules, ...others] = weigh([byRules, ...allowed, ...changes], passSeconds) as [Weighed, ...Weighed[]];
  const best = leastSlowdown(others.slice(0, allowed.length));
  // A cache that is no faster to read than its lineage is to run can never repay its writing, however small the gap.
  const canRepay = byRules.prediction.laterSeconds < passSeconds;
  const keepsRules = canRepay ? !beats(best, rules) : best.option.level === byRules.level && !beats(best, rules);
  const unchanged = keepsRules ? rules : best;
  const better = others.slice(allowed.length).filter((own) => beats(own, best) && beats(own, rules));
  const chosen = better.length > 0 ? leastSlowdown(better) : unchanged;
  const isFaster = chosen.option.prediction.totalSeconds < byRules.prediction.totalSeconds;
  return chosen === rules || isFaster ? chosen.option : { ...chosen.option, safer: riskOf(rules, chosen) };
}
