import { sampleVariance } from 'simple-statistics';
import { COEFFICIENT_IDS, type CoefficientId } from '../../core/profile/coefficients.js';
import type { Equation } from './equations.js';
import { type Solution, solve } from './solve.js';

/** A solution, and what it becomes when each group of equations is left out in turn. */
export interface Fit {
  readonly whole: Solution;
  readonly partial: readonly Solution[];
  /** The rates that are held at 0. */
  readonly dropped: readonly CoefficientId[];
}

/**
 * A cache of objects hands the action one reference for each record, whatever the record's size. On small datasets a
 * rate for the bytes would take up a job's fixed cost. Cost profiles that hold one are still priced with it.
 */
const NEVER_FITTED: readonly CoefficientId[] = ['scanByte'];

/** The jackknife: how far a value moves when one group is left out. Where one alone bears on it, all of it. */
export function standardError(value: number, without: (number | undefined)[]): number {
  const values = without.filter((other): other is number => other !== undefined);
  if (values.length < Math.max(2, without.length)) return value;
  return ((values.length - 1) / Math.sqrt(values.length)) * Math.sqrt(sampleVariance(values));
}

/** A step with a rate for bytes and one for records, such as deserializing, is never free, so it keeps one of them. */
function isLastOfStep(id: CoefficientId, dropped: readonly CoefficientId[]): boolean {
  const twin = id.endsWith('Byte') ? id.replace(/Byte$/, 'Record') : id.replace(/Record$/, 'Byte');
  return dropped.includes(twin as CoefficientId);
}

function fitWithout(groups: readonly Equation[][], dropped: readonly CoefficientId[]): Fit {
  const whole = solve(groups.flat(), dropped);
  const partial =
    groups.length > 1 ? groups.map((_, index) => solve(groups.toSpliced(index, 1).flat(), dropped, whole)) : [];
  return { whole, partial, dropped };
}

/** The rates that are smaller than their errors, the weakest first, each with its value over its error. */
function unidentified({ whole, partial, dropped }: Fit): [CoefficientId, number][] {
  return COEFFICIENT_IDS.flatMap((id): [CoefficientId, number][] => {
    const value = whole.values[id];
    if (value === undefined || dropped.includes(id) || isLastOfStep(id, dropped)) return [];
    const others = partial.map(({ values }) => values[id]);
    const strength = value === 0 ? 0 : value / standardError(value, others);
    return strength < 1 ? [[id, strength]] : [];
  }).sort(([, left], [, right]) => left - right);
}

/**
 * Backward elimination. Rates that rise together hide each other, so only the weakest is dropped before the rest are
 * fitted again. Rates of 0 go together, since dropping them changes nothing.
 */
export function fitIdentified(groups: readonly Equation[][]): Fit {
  let fit = fitWithout(groups, NEVER_FITTED);
  for (let weak = unidentified(fit); weak.length > 0; weak = unidentified(fit)) {
    const dropped = [...fit.dropped];
    for (const [index, [id, strength]] of weak.entries()) {
      if ((index === 0 || strength === 0) && !isLastOfStep(id, dropped)) dropped.push(id);
    }
    fit = fitWithout(groups, dropped);
  }
  return fit;
}
