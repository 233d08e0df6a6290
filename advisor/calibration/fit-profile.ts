import { extent, quantile } from 'simple-statistics';
import { estimate } from '../../core/estimate.js';
import { groupBy } from '../../core/group-by.js';
import { COEFFICIENT_IDS, type CoefficientId } from '../../core/profile/coefficients.js';
import {
  type Coefficient,
  isDropped,
  PROFILE_SCHEMA_VERSION,
  type Profile,
  type Span,
} from '../../core/profile/profile.js';
import { forEachForm, type RecordForm } from '../../core/spark/api.js';
import { StorageLevel } from '../../core/spark/storage-level.js';
import { predict } from '../cost/predict.js';
import { type ResolvedInputs, resolveInputs } from '../inputs/resolved-inputs.js';
import { fitRates } from './fit-rates.js';
import { askedFor, cachedRuns, SCORED_ACTIONS, type Scenario, totalSeconds } from './scenario.js';
import type { ProfiledJob } from './site-equations.js';

const COVERAGE = 0.8;
/** A run that no factor could cover. */
const WORST_FACTOR = 100;
const UNKNOWN: Coefficient = { value: 0, error: 0, measured: false };

/** The base of a fit that must know nothing but its own scenarios. */
export const BLANK_PROFILE: Profile = {
  schemaVersion: PROFILE_SCHEMA_VERSION,
  name: 'blank',
  engine: 'spark',
  measuredOn: 'nothing',
  measuredAt: null,
  workloads: [],
  coefficients: Object.fromEntries(COEFFICIENT_IDS.map((id) => [id, UNKNOWN])) as Profile['coefficients'],
  failedUnrollShare: UNKNOWN,
  buildShare: forEachForm(() => estimate(1, 0, 1)),
  timingNoiseSeconds: 0,
  errorFactor: { timed: 1, predicted: forEachForm(() => 2) },
  covers: { forms: [], blockBytes: [0, 0], recordBytes: [0, 0], heapBytes: [0, 0], coresPerExecutor: [0, 0] },
};

function formOf({ question }: Scenario): RecordForm {
  return resolveInputs(question).job.form;
}

/** How far one uncached pass strays from the median of its kind. */
function timedFactor(scenarios: readonly Scenario[], fallback: number): number {
  const strays = scenarios.flatMap(({ uncached, coldDisk }) =>
    coldDisk || uncached.samples.length < 2
      ? []
      : uncached.samples.map(({ laterSeconds }) => Math.abs(Math.log(laterSeconds / uncached.laterSeconds))),
  );
  return strays.length === 0 ? fallback : Math.exp(quantile(strays, COVERAGE));
}

/** For each total, the least factor on the predicted part with which the range would hold the truth. */
function neededFactors(scenario: Scenario, profile: Profile, timed: number): number[] {
  return cachedRuns(scenario).flatMap((measured) =>
    SCORED_ACTIONS.map((actions) => {
      const question = askedFor(measured.question, scenario, actions);
      const inputs = resolveInputs({ ...question, profile });
      const prediction = predict(inputs, StorageLevel[measured.level], question.recomputeSeconds as number);
      const predictedSeconds = prediction.totalSeconds - prediction.timedSeconds;
      const truth = totalSeconds(measured, actions);
      const above = (truth - prediction.timedSeconds * timed) / predictedSeconds;
      const below = predictedSeconds / Math.max(0, truth - prediction.timedSeconds / timed);
      return Math.min(WORST_FACTOR, Math.max(1, above || 1, below || 1));
    }),
  );
}

/** Each family is predicted by rates that were fitted without it, since users bring workloads that were not measured. */
function predictedFactors(
  scenarios: readonly Scenario[],
  base: Profile,
  dropped: readonly CoefficientId[],
  timed: number,
  jobs: readonly ProfiledJob[],
): Record<RecordForm, number> {
  const needed = forEachForm((): number[] => []);
  for (const family of groupBy(scenarios, (scenario): string => scenario.family)) {
    const others = scenarios.filter((scenario): boolean => !family.includes(scenario));
    const form = formOf(family[0] as Scenario);
    if (!others.some((scenario): boolean => formOf(scenario) === form)) continue;
    const profile = { ...base, ...fitRates(others, base, dropped, jobs) };
    needed[form].push(...family.flatMap((scenario): number[] => neededFactors(scenario, profile, timed)));
  }
  // A form with one family cannot be tested so, and is taken to err as the others do.
  const all = Object.values(needed).flat();
  return forEachForm((form): number =>
    all.length === 0
      ? base.errorFactor.predicted[form]
      : quantile(needed[form].length > 0 ? needed[form] : all, COVERAGE),
  );
}

function coverage(scenarios: readonly Scenario[]): Profile['covers'] {
  const resolved = scenarios.map(({ question }) => resolveInputs(question));
  const span = (figure: (inputs: ResolvedInputs) => number): Span =>
    extent(resolved.map(figure)).map(Math.round) as [number, number];
  return {
    forms: [...new Set(scenarios.map(formOf))],
    blockBytes: span(({ size, partitions }) => size.objects.typical / partitions.value),
    recordBytes: span(({ size, records }) => size.objects.typical / records.typical),
    heapBytes: span(({ cluster }) => cluster.heapBytes.value),
    coresPerExecutor: span(({ cluster }) => cluster.taskSlots),
  };
}

/** `base` gives the name, the origin, and whatever the scenarios do not bear on. */
export function fitProfile(scenarios: readonly Scenario[], base: Profile, jobs: readonly ProfiledJob[] = []): Profile {
  const rates = fitRates(scenarios, base, undefined, jobs);
  const dropped = COEFFICIENT_IDS.filter((id) => isDropped(rates.coefficients[id]));
  const timed = timedFactor(scenarios, base.errorFactor.timed);
  return {
    ...base,
    workloads: [...new Set(scenarios.map(({ workload }) => workload))],
    ...rates,
    errorFactor: { timed, predicted: predictedFactors(scenarios, base, dropped, timed, jobs) },
    covers: coverage(scenarios),
  };
}
