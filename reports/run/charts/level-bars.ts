import { LEVEL_NAMES } from '../../../core/spark/storage-level.js';
import type { Run } from '../../../harness/measure/results.js';
import type { Bar, BarChart } from '../../svg/bar-chart.js';
import { absenceOf, budgetWithSize } from '../analysis/names.js';
import type { Scenario, Workload } from '../analysis/workloads.js';

/** A row for each level and a panel for each budget, or null when no run has a bar. */
export function levelBars(
  workload: Workload,
  barOf: (run: Run, scenario: Scenario) => Bar | null,
): Pick<BarChart, 'rows' | 'panels'> | null {
  const scenarios = workload.scenarios.filter((scenario) => scenario.entries.length > 0);
  const labels = scenarios
    .flatMap((scenario) => scenario.entries)
    .sort((left, right) => LEVEL_NAMES.indexOf(left.run.level) - LEVEL_NAMES.indexOf(right.run.level))
    .map((entry) => entry.label);
  const rows = [...new Set(labels)];
  const panels = scenarios.map((scenario) => ({
    title: budgetWithSize(scenario),
    bars: rows.map((row) => {
      const entry = scenario.entries.find(({ label }) => label === row);
      if (entry === undefined) return 'not run';
      if (scenario.wrongAnswers.includes(entry)) return 'wrong answer';
      return barOf(entry.run, scenario) ?? absenceOf(entry.run);
    }),
  }));
  const hasBar = panels.some(({ bars }) => bars.some((bar) => typeof bar !== 'string'));
  return hasBar ? { rows, panels } : null;
}
