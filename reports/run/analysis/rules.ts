import { documentedRule, type RuleChoice } from '../../../advisor/rules/rules.js';
import type { LevelName } from '../../../core/spark/storage-level.js';
import type { NamedBudget } from '../../../harness/measure/matrix/budgets.js';
import type { Interval } from '../../../harness/measure/statistics/index.js';
import { medianOf } from './measures.js';
import { timeRatio } from './ranking.js';
import { bestAt, type Scenario } from './workloads.js';

function laterPassSeconds(scenario: Scenario, level: LevelName): number | undefined {
  const run = bestAt(scenario, level)?.run;
  const passMs = run === undefined ? null : medianOf(run, 'reusePassMs');
  return passMs === null ? undefined : passMs / 1000;
}

/** What the documented rules choose, or null when the results do not say what fits or how often it is read. */
export function rulesChoice(scenario: Scenario, plannedPasses: number | undefined): RuleChoice | null {
  const { objectPoolBytes = null, serializedPoolBytes = null } = scenario.summary ?? {};
  const actions = scenario.ranking?.fastest.run.samples[0]?.passMs.length || plannedPasses;
  if (actions === undefined || objectPoolBytes === null || serializedPoolBytes === null) return null;
  return documentedRule({
    actions,
    fitsAsObjects: objectPoolBytes <= scenario.storageMemoryBytes,
    fitsSerialized: serializedPoolBytes <= scenario.storageMemoryBytes,
    // Both passes include the action's own work, so it does not tilt the comparison.
    recomputeSeconds: laterPassSeconds(scenario, 'NONE'),
    diskReadSeconds: laterPassSeconds(scenario, 'DISK_ONLY'),
  });
}

type Pair = readonly [favoured: LevelName, other: LevelName];

/** What the documented rules expect under each memory setting, for data that is expensive to compute. */
export const EXPECTED_ORDER: Readonly<Record<NamedBudget, readonly Pair[]>> = {
  ample: [
    ['MEMORY_ONLY', 'MEMORY_ONLY_SER'],
    ['MEMORY_ONLY', 'NONE'],
    ['MEMORY_ONLY_SER', 'NONE'],
  ],
  serialized: [
    ['MEMORY_ONLY_SER', 'MEMORY_ONLY'],
    ['MEMORY_ONLY_SER', 'NONE'],
  ],
  tight: [
    ['MEMORY_AND_DISK_SER', 'MEMORY_ONLY_SER'],
    ['MEMORY_AND_DISK_SER', 'NONE'],
  ],
};

export interface RuleCheck {
  readonly favoured: LevelName;
  readonly other: LevelName;
  /** The time of `other` over that of `favoured`: above 1 where the rule holds. */
  readonly speedup: Interval;
}

/** The expected pairs of which both levels were measured. */
export function ruleChecks(scenario: Scenario): RuleCheck[] {
  const [, pairs = []] =
    Object.entries(EXPECTED_ORDER).find(([name]) => name === scenario.entries[0]?.run.budget) ?? [];
  return pairs.flatMap(([favoured, other]) => {
    const [base, head] = [bestAt(scenario, favoured), bestAt(scenario, other)];
    if (base === undefined || head === undefined) return [];
    return [{ favoured, other, speedup: timeRatio(base.timesMs, head.timesMs, scenario.ranking?.noise) }];
  });
}
