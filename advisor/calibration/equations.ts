import { COEFFICIENTS, type CoefficientId, type CostGroup } from '../../core/profile/coefficients.js';
import type { Profile } from '../../core/profile/profile.js';
import { DEFAULT_PROFILE } from '../../core/profile/profile.js';
import { StorageLevel } from '../../core/spark/storage-level.js';
import { type Amounts, mix } from '../cost/amounts.js';
import { type Pass, passesOf } from '../cost/passes.js';
import { resolveInputs } from '../inputs/resolved-inputs.js';
import { cachedRuns, type Measured, type Scenario, totalSeconds } from './scenario.js';

/** One measured time, and the amounts that should explain it. */
export interface Equation extends Pick<Pass, 'amounts' | 'abandoned'> {
  /** The part of the time that the coefficients are to explain. */
  readonly seconds: number;
  /** An error counts relative to this. */
  readonly scaleSeconds: number;
}

function passEquation({ amounts, abandoned, timedSeconds, transferSeconds }: Pass, seconds: number): Equation {
  return { amounts, abandoned, seconds: seconds - timedSeconds - transferSeconds, scaleSeconds: seconds };
}

function inGroup(amounts: Amounts, group: CostGroup): Amounts {
  return Object.fromEntries(
    Object.entries(amounts).filter(([id]) => COEFFICIENTS[id as CoefficientId].group === group),
  );
}

/** The probes tell apart terms that always rise together in wall time, such as size estimation and GC. */
function phaseEquations(measured: Measured, uncached: Measured, first: Pass, later: Pass): Equation[] {
  const overPasses = (key: 'amounts' | 'abandoned'): Amounts => mix([1, first[key]], [measured.passes - 1, later[key]]);
  return (['gc', 'serialization', 'size-estimation', 'disk'] as const).flatMap((group) => {
    const [own, without] = [measured.phaseSeconds[group], uncached.phaseSeconds[group]];
    if (own === null || without === null) return [];
    return [
      {
        amounts: inGroup(overPasses('amounts'), group),
        abandoned: inGroup(overPasses('abandoned'), group),
        seconds: Math.max(0, own - without),
        scaleSeconds: totalSeconds(measured, measured.passes),
      },
    ];
  });
}

/** The shares are the measured ones, so that an error of the memory model does not bend the rates. No rate is read. */
export function equationsOf(scenario: Scenario, known: Pick<Profile, 'buildShare' | 'timingNoiseSeconds'>): Equation[] {
  return cachedRuns(scenario).flatMap((measured) => {
    const { question, level, shares } = measured;
    const inputs = resolveInputs({ ...question, profile: { ...DEFAULT_PROFILE, ...known } });
    const { first, later } = passesOf(inputs, StorageLevel[level], shares, question.recomputeSeconds as number);
    return [
      passEquation(first, measured.firstSeconds),
      passEquation(later, measured.laterSeconds),
      ...phaseEquations(measured, scenario.uncached, first, later),
    ];
  });
}
