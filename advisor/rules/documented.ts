import type { LevelName } from '../../core/spark/storage-level.js';
import { levelWith } from '../../core/spark/storage-level.js';
import type { ResolvedInputs } from '../inputs/resolved-inputs.js';
import { fitsComfortably } from '../memory/placement.js';
import { documentedRule, type RuleChoice } from './rules.js';

export function withCopies(level: LevelName, { copies }: ResolvedInputs): LevelName {
  return copies === 2 ? (levelWith(level, { replication: 2 }) ?? level) : level;
}

/** Python RDDs are always pickled, and PySpark has no level for two copies as objects. */
export function canStoreObjects({ job, copies }: ResolvedInputs): boolean {
  return job.language.value !== 'python' || (job.form === 'column-batches' && copies === 1);
}

export function diskReadSeconds({ size, cluster, partitions }: ResolvedInputs): number {
  const disks = Math.min(cluster.executors.value, partitions.value);
  return size.serialized.typical / (disks * cluster.diskBytesPerSecond.value);
}

/** The rules' choice, with the copies asked for, as a level that the user's language has. */
export function applyRules(inputs: ResolvedInputs): RuleChoice {
  const { level, rule } = documentedRule({
    actions: inputs.job.actions.value,
    fitsAsObjects: canStoreObjects(inputs) && fitsComfortably(inputs, 'objects'),
    fitsSerialized: fitsComfortably(inputs, 'serialized'),
    recomputeSeconds: inputs.question.recomputeSeconds,
    diskReadSeconds: diskReadSeconds(inputs),
  });
  // PySpark's one level for objects is backed by disk, which data that fits never touches.
  if (level === 'MEMORY_ONLY' && inputs.job.language.value === 'python') return { level: 'MEMORY_AND_DISK', rule };
  return { level: withCopies(level, inputs), rule };
}
