import type { LevelName } from '../../core/spark/storage-level.js';
import { withoutDisk } from '../../core/spark/storage-level.js';
import { allowedRuns, type Choice } from './policies.js';
import { type Measured, type Scenario, totalSeconds } from './scenario.js';

export interface Verdict {
  readonly workload: string;
  readonly budget: string;
  readonly coldDisk: boolean;
  readonly actions: number;
  readonly chosen: LevelName;
  readonly best: LevelName;
  /** The chosen level's time over the best allowed level's, less 1. */
  readonly regret: number;
  /** `other-settings`: the level was measured, but not with the advised settings. `none`: charged as the slowest. */
  readonly match: 'exact' | 'other-settings' | 'none';
}

/** With every block in memory, a level equals its twin with or without a disk. */
function standsFor({ level, shares }: Measured, wanted: LevelName): boolean {
  return level === wanted || (shares.memoryFraction === 1 && withoutDisk(level) === withoutDisk(wanted));
}

function hasSettings({ question }: Measured, { conf = {} }: Choice, asked: Scenario['question']): boolean {
  const serializer = conf['spark.serializer']?.toLowerCase() ?? (asked.serializer as string);
  const compresses = conf['spark.rdd.compress'] ?? asked.conf?.['spark.rdd.compress'];
  return serializer.includes(question.serializer as string) && compresses === question.conf?.['spark.rdd.compress'];
}

export function judgeChoice(scenario: Scenario, choice: Choice, actions: number): Verdict {
  const time = (measured: Measured): number => totalSeconds(measured, actions);
  const ranked = allowedRuns(scenario).sort((left, right) => time(left) - time(right));
  const candidates = scenario.measured
    .filter((measured) => standsFor(measured, choice.level))
    .sort((left, right) => Number(right.level === choice.level) - Number(left.level === choice.level));
  const exact = candidates.find((measured) => hasSettings(measured, choice, scenario.question));
  const taken = exact ?? candidates[0];
  const [best] = ranked as [Measured];
  const { workload, budget, coldDisk } = scenario;
  return {
    workload,
    budget,
    coldDisk,
    actions,
    chosen: choice.level,
    best: best.level,
    regret: time(taken ?? (ranked.at(-1) as Measured)) / time(best) - 1,
    match: taken === undefined ? 'none' : exact !== undefined && !choice.repartition ? 'exact' : 'other-settings',
  };
}
