import { median, quantile, sampleVariance } from 'simple-statistics';
import { type Estimate, estimate } from '../../core/estimate.js';
import { groupBy } from '../../core/group-by.js';
import { COEFFICIENT_IDS, type CoefficientId } from '../../core/profile/coefficients.js';
import type { Coefficient, Profile } from '../../core/profile/profile.js';
import { forEachForm, type RecordForm } from '../../core/spark/api.js';
import { resolveInputs } from '../inputs/resolved-inputs.js';
import { equationsOf } from './equations.js';
import { fitIdentified, standardError } from './identify.js';
import type { Scenario } from './scenario.js';
import type { ProfiledJob } from './site-equations.js';
import { type Solution, solve } from './solve.js';

export type FittedRates = Pick<Profile, 'coefficients' | 'failedUnrollShare' | 'buildShare' | 'timingNoiseSeconds'>;

/** A few workloads cannot show how little of a pass the build may be: an action can be as heavy as it likes. */
const LOW_BUILD_SHARE = 0.5;

/** Nor how much more a DataFrame's build may be: a query on a wide table often reads a third of its columns, or fewer. */
const HIGH_BUILD_SHARE: Readonly<Record<RecordForm, number>> = { 'jvm-objects': 1, pickles: 1, 'column-batches': 3 };

function fitBuildShare(scenarios: readonly Scenario[], form: RecordForm): Estimate | undefined {
  const shares = scenarios
    .map(({ question }) => resolveInputs(question))
    .filter(({ job, question }) => job.form === form && question.buildSeconds !== undefined)
    .map(({ buildShare }) => buildShare.typical);
  if (shares.length === 0) return undefined;
  const typical = median(shares);
  return estimate(
    typical,
    Math.min(quantile(shares, 0.1), LOW_BUILD_SHARE * typical),
    Math.max(HIGH_BUILD_SHARE[form], quantile(shares, 0.9)),
  );
}

function fitTimingNoise(scenarios: readonly Scenario[]): number | undefined {
  const variances = scenarios
    .filter(({ uncached, coldDisk }) => !coldDisk && uncached.samples.length > 1)
    .map(({ uncached }) => sampleVariance(uncached.samples.map(({ laterSeconds }) => laterSeconds)));
  return variances.length === 0 ? undefined : Math.sqrt(2 * median(variances));
}

/** A rate that showed no measurable difference from 0. */
const DROPPED: Coefficient = { value: 0, error: 0, measured: true };

/**
 * What no scenario bears on is taken from `base`. Finding the rates that the evidence identifies takes many fits, so
 * a caller may name the rates that are `known` to be dropped. No errors are worked out then.
 */
export function fitRates(
  scenarios: readonly Scenario[],
  base: FittedRates,
  known?: readonly CoefficientId[],
  jobs: readonly ProfiledJob[] = [],
): FittedRates {
  const buildShare = forEachForm((form) => fitBuildShare(scenarios, form) ?? base.buildShare[form]);
  const timingNoiseSeconds = fitTimingNoise(scenarios) ?? base.timingNoiseSeconds;
  const groups = groupBy(scenarios, ({ family }) => family).map((group) =>
    group.flatMap((own) => equationsOf(own.warm ?? own, { buildShare, timingNoiseSeconds })),
  );
  groups.push(...groupBy(jobs, ({ name }) => name).map((runs) => runs.flatMap(({ sites }) => sites)));
  const { whole, partial, dropped } = known
    ? { whole: solve(groups.flat(), known), partial: [], dropped: known }
    : fitIdentified(groups);
  const coefficient = (read: (solution: Solution) => number | undefined, inherited: Coefficient): Coefficient => {
    const value = read(whole);
    return value === undefined
      ? { ...inherited, measured: false }
      : { value, error: standardError(value, partial.map(read)), measured: true };
  };
  const entries = COEFFICIENT_IDS.map((id) => [
    id,
    dropped.includes(id) ? DROPPED : coefficient(({ values }) => values[id], base.coefficients[id]),
  ]);
  return {
    coefficients: Object.fromEntries(entries) as Profile['coefficients'],
    failedUnrollShare: coefficient((solution) => solution.failedUnrollShare, base.failedUnrollShare),
    buildShare,
    timingNoiseSeconds,
  };
}
