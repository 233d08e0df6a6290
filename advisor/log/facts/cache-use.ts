import type { LevelName } from '../../../core/spark/storage-level.js';
import type { LoggedRdd, LoggedStage } from '../../../readers/event-log/history/application-run.js';

/** What a task did with a partition. `lost` is a miss whose block went with its executor. */
export type Outcome = 'fill' | 'hit' | 'miss' | 'lost';

/** One stage's use of a persisted RDD. */
export interface Visit {
  readonly stage: LoggedStage;
  /** Partitions, by what happened to them. */
  readonly counts: Record<Outcome, number>;
  /** The time of the tasks that did so. */
  readonly taskMs: Record<Outcome, number>;
  /** The part of it in which the collector had stopped them. */
  readonly gcMs: Record<Outcome, number>;
  /** The fills of the first wave of tasks, which also wait for the JIT. */
  readonly coldFills: { count: number; taskMs: number };
  /** Further reads of a partition by the same task. */
  repeatedReads: number;
  /** Whether the dataset was computed only to fill another cache. */
  feedsCache: boolean;
  /** Whether it had been unpersisted, and was persisted anew. */
  readonly isRefill: boolean;
}

export interface PartitionHistory {
  /** What the task that computed it read. Null where that task read other things too. */
  sourceBytes: number | null;
  sourceRecords: number;
  /** Whether that task would have stopped early if the block did not fit, as when it only fills the cache. */
  mayBeCutShort: boolean;
  shuffleBytes: number;
  /** All that the task which first computed it read, of whatever input, and how long it took. */
  firstTask: {
    readonly bytes: number;
    readonly records: number;
    readonly shuffleBytes: number;
    readonly ms: number;
  } | null;
  /** Where it was last computed, and when that ended. */
  executor: number;
  computedMs: number;
  /** The size and the records that hits reported: last, and otherwise, if it moved between memory and disk. */
  hitBytes: number;
  otherHitBytes: number;
  hitRecords: number;
  /** How many hits gave a size, and the time of their tasks. */
  hits: number;
  hitMs: number;
}

/** All that happened to one persisted RDD. */
export interface CacheUse {
  readonly rdd: LoggedRdd;
  readonly isDataFrame: boolean;
  level: LevelName;
  readonly visits: Visit[];
  readonly partitions: Map<number, PartitionHistory>;
  /** Partitions that were computed before this are gone, since it was unpersisted. */
  clearedMs: number;
  /** Partitions that were computed since then, those of unknown number included. */
  filled: number;
  /** Whether computing it reads nothing that counts as input bytes, so that any such bytes are a hit. */
  readsNoBytes: boolean;
  /** Whether computing it reads a shuffle, and whether its only input bytes are those of other caches. */
  readsShuffle: boolean;
  readsOnlyCaches: boolean;
  /** Reads that are counted as hits because nothing shows a miss. */
  assumedHits: number;
  /** Whether some fills turned out to have stopped early. */
  hasShortFills: boolean;
  /** The executors that took blocks with them. */
  readonly lostExecutors: Set<number>;
}

export function tally(): Record<Outcome, number> {
  return { fill: 0, hit: 0, miss: 0, lost: 0 };
}

export function touched({ counts }: Visit): number {
  return counts.fill + counts.hit + counts.miss + counts.lost;
}

export function countOf({ visits }: CacheUse, outcome: Outcome): number {
  return visits.reduce((count, { counts }) => count + counts[outcome], 0);
}
