import { max, mean, median } from 'simple-statistics';
import type { Profile } from '../../core/profile/profile.js';
import type { LevelName } from '../../core/spark/storage-level.js';
import type { Policy } from './policies.js';
import { judgeChoice, type Verdict } from './regret.js';
import { cachedRuns, SCORED_ACTIONS, type Scenario, totalSeconds } from './scenario.js';

export const SCORECARD_SCHEMA_VERSION = 1;
const NEAR_BEST_REGRET = 0.1;

/** One prediction for a cached level, beside its measurement. */
export interface Forecast {
  readonly workload: string;
  readonly budget: string;
  readonly level: LevelName;
  readonly actions: number;
  readonly firstSeconds: readonly [predicted: number, measured: number];
  readonly laterSeconds: readonly [predicted: number, measured: number];
  readonly totalSeconds: readonly [predicted: number, measured: number];
  readonly isInRange: boolean;
}

/** The errors are medians of |predicted / measured − 1|, and null for a policy that predicts nothing. */
export interface Score {
  readonly decisions: number;
  readonly meanRegret: number;
  readonly worstRegret: number;
  /** Decisions with a regret of 10% or less. */
  readonly nearBest: number;
  readonly firstPassError: number | null;
  readonly laterPassError: number | null;
  readonly totalError: number | null;
  /** The share of totals that fell in their 80% range. */
  readonly coverage: number | null;
}

export interface PolicyRecord {
  readonly id: string;
  readonly label: string;
  readonly score: Score;
  readonly verdicts: readonly Verdict[];
  readonly forecasts: readonly Forecast[];
}

export interface Scorecard {
  readonly engine: string;
  readonly measuredOn: string;
  /** Null where each family of workloads was scored by a cost profile that was fitted without it. */
  readonly profileName: string | null;
  readonly workloads: readonly string[];
  readonly scenarios: number;
  readonly policies: readonly PolicyRecord[];
}

function forecastsOf(policy: Policy, scenario: Scenario, actions: number, profile: Profile): Forecast[] {
  return cachedRuns(scenario).flatMap((measured) => {
    const levels = policy.forecast?.(scenario, measured, actions, profile)?.levels;
    const outcome = levels?.find(({ level }) => level === measured.level);
    if (!outcome?.predictedRange) return [];
    const truth = totalSeconds(measured, actions);
    const [low, high] = outcome.predictedRange;
    return [
      {
        workload: scenario.workload,
        budget: scenario.budget,
        level: measured.level,
        actions,
        firstSeconds: [outcome.firstPassSeconds as number, measured.firstSeconds],
        laterSeconds: [outcome.reusePassSeconds as number, measured.laterSeconds],
        totalSeconds: [outcome.predictedSeconds as number, truth],
        isInRange: low <= truth && truth <= high,
      },
    ];
  });
}

export function scoreOf(verdicts: readonly Verdict[], forecasts: readonly Forecast[]): Score {
  const regrets = verdicts.map(({ regret }) => regret);
  const error = (key: 'firstSeconds' | 'laterSeconds' | 'totalSeconds'): number | null =>
    forecasts.length === 0
      ? null
      : median(forecasts.map(({ [key]: [predicted, truth] }) => Math.abs(predicted / truth - 1)));
  return {
    decisions: regrets.length,
    meanRegret: mean(regrets),
    worstRegret: max(regrets),
    nearBest: regrets.filter((regret) => regret <= NEAR_BEST_REGRET).length,
    firstPassError: error('firstSeconds'),
    laterPassError: error('laterSeconds'),
    totalError: error('totalSeconds'),
    coverage: forecasts.length === 0 ? null : mean(forecasts.map(({ isInRange }) => Number(isInRange))),
  };
}

/** Nothing, for a policy that had its input for no scenario. */
export function recordOf(
  policy: Policy,
  scenarios: readonly Scenario[],
  profileFor: (scenario: Scenario) => Profile,
): PolicyRecord[] {
  const verdicts: Verdict[] = [];
  const forecasts: Forecast[] = [];
  for (const scenario of scenarios) {
    for (const actions of SCORED_ACTIONS) {
      const choice = policy.choose(scenario, actions, profileFor(scenario));
      if (choice !== undefined) verdicts.push(judgeChoice(scenario, choice, actions));
      forecasts.push(...forecastsOf(policy, scenario, actions, profileFor(scenario)));
    }
  }
  if (verdicts.length === 0) return [];
  return [{ id: policy.id, label: policy.label, score: scoreOf(verdicts, forecasts), verdicts, forecasts }];
}
