import { StorageLevel } from '../../../core/spark/storage-level.js';
import type { TaskRow } from '../../../readers/event-log/history/task-table.js';
import type { CacheUse, PartitionHistory } from './cache-use.js';
import { type Evidence, outgrowsFill } from './hit-or-miss.js';

export function newHistory({ finishMs }: TaskRow): PartitionHistory {
  return {
    sourceBytes: null,
    sourceRecords: 0,
    mayBeCutShort: false,
    shuffleBytes: 0,
    firstTask: null,
    executor: -1,
    computedMs: finishMs,
    hitBytes: 0,
    otherHitBytes: 0,
    hitRecords: 0,
    hits: 0,
    hitMs: 0,
  };
}

/** `records` is null where the task's count includes other inputs. */
export function noteHit(
  use: CacheUse,
  history: PartitionHistory,
  task: TaskRow,
  bytes: number,
  records: number | null,
): void {
  history.hitRecords = records ?? history.hitRecords;
  // Objects that are fetched from another executor arrive serialized, and report that size.
  if (StorageLevel[use.level].deserialized && history.executor >= 0 && task.executor !== history.executor) return;
  if (history.hitBytes !== bytes) [history.otherHitBytes, history.hitBytes] = [history.hitBytes, bytes];
  history.hits++;
  history.hitMs += Math.max(0, task.finishMs - task.launchMs);
}

export interface Computing {
  readonly isFill: boolean;
  /** Whether the task read the partition once, so that its bytes are the source's alone. */
  readonly isOnlyRead: boolean;
  readonly mayBeCutShort: boolean;
}

export function noteComputed(use: CacheUse, history: PartitionHistory, evidence: Evidence, how: Computing): void {
  const { task, ownBytes, readsOtherShuffle } = evidence;
  [history.executor, history.computedMs] = [task.executor, task.finishMs];
  const { inputBytes: bytes, inputRecords: records, shuffleReadBytes: shuffleBytes, launchMs, finishMs } = task;
  if (how.isFill) history.firstTask = { bytes, records, shuffleBytes, ms: finishMs - launchMs };
  const wasCutShort = !how.isFill && outgrowsFill(history, ownBytes ?? 0, task);
  use.hasShortFills ||= wasCutShort;
  if ((how.isFill || wasCutShort) && how.isOnlyRead) {
    [history.sourceBytes, history.sourceRecords, history.mayBeCutShort] = [
      ownBytes,
      task.inputRecords,
      how.mayBeCutShort,
    ];
  }
  if (!readsOtherShuffle) history.shuffleBytes = task.shuffleReadBytes;
}
