import { mean, sum } from 'simple-statistics';
import { type Ranking, rank } from './ranking.js';
import type { Scenario } from './workloads.js';

/** The passes that every competing sample timed one by one. */
export function measuredPasses(scenarios: readonly Scenario[]): number {
  const counts = scenarios
    .flatMap((scenario) => scenario.ranking?.order ?? [])
    .flatMap(({ run }) => run.samples.map((sample) => sample.passMs.length));
  return counts.length === 0 ? 0 : Math.min(...counts);
}

/** Passes beyond those measured are taken to cost the mean of the later ones. */
function timeOfPassesMs(passMs: number[], passes: number): number {
  const unmeasured = passes - passMs.length;
  return sum(passMs.slice(0, passes)) + (unmeasured > 0 ? unmeasured * mean(passMs.slice(1)) : 0);
}

/** The ranking had the job stopped after `passes`. Every sample must have timed at least two. */
export function rankAtPasses(scenario: Scenario, passes: number): Ranking | null {
  return rank(
    (scenario.ranking?.order ?? []).map(({ run, label }) => ({
      run,
      label,
      timesMs: run.samples.map((sample) => timeOfPassesMs(sample.passMs, passes)),
    })),
  );
}
