import { createHash } from 'node:crypto';
import { LEVEL_NAMES, type LevelName, StorageLevel } from '../../../core/spark/storage-level.js';
import { isLoggedAs } from '../../../readers/event-log/events/logged-as.js';
import type { Sweep } from '../../measure/results.js';
import type { JobLog } from '../submit/job-log.js';

export type LevelUse = Sweep['uses'][number];

export const NOT_USED = 'The job did not use the level that it was given';

/** The levels that the job persisted at, other than the one that it was given. */
export function otherLevels({ persisted }: JobLog, given: LevelName): (LevelName | undefined)[] {
  const others = [...persisted.byId.values()]
    .map((rdd) => rdd['Storage Level'])
    .filter((logged) => !isLoggedAs(logged, given))
    .map((logged): LevelName | undefined => LEVEL_NAMES.find((name) => isLoggedAs(logged, name)));
  return [...new Set(others)];
}

/** Why the run does not stand for its level, as far as its own log shows. */
export function misuseOf(log: JobLog, level: LevelName, others: string): string | null {
  if (level === 'NONE') return null;
  const rdds = [...log.persisted.byId.values()];
  if (!rdds.some((rdd) => isLoggedAs(rdd['Storage Level'], level))) {
    const seen = rdds.length === 0 ? 'no action read a persisted dataset' : `it persisted only at ${others}`;
    return `${NOT_USED}: ${seen}.`;
  }
  const { count, offHeapBytes } = log.application.executors;
  const { useOffHeap, replication } = StorageLevel[level];
  if (useOffHeap && offHeapBytes === 0) return 'The executors had no off-heap memory, so every block went to disk.';
  if (replication > count) return `${replication} copies need ${replication} executors, and the job had ${count}.`;
  return null;
}

/** Call sites name datasets across runs, where RDD ids shift with what is cached. */
export function persistDigest({ persisted }: JobLog): string {
  const datasets = [...persisted.byId.values()].map((rdd) => JSON.stringify([rdd.Callsite, rdd['Storage Level']]));
  return createHash('sha1').update(datasets.sort().join()).digest('hex').slice(0, 12);
}

/**
 * Libraries persist datasets of their own, so one run cannot show that a job ignored NONE, or that a dataset at the
 * given level is the job's. A run at another level that persisted exactly the same does show it.
 */
export function twinOf(use: LevelUse, uses: readonly LevelUse[]): LevelUse | undefined {
  if (!use.persistedOtherLevels) return undefined;
  return uses.find((other) => other !== use && other.persistDigest === use.persistDigest);
}
