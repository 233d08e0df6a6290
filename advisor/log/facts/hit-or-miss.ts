import { StorageLevel } from '../../../core/spark/storage-level.js';
import type { TaskRow } from '../../../readers/event-log/history/task-table.js';
import type { CacheUse, PartitionHistory } from './cache-use.js';

/** Hadoop's count for one split differs a little between reads, by its buffering. */
const SAME_BYTES_TOLERANCE = 0.002;
const MOST_DENSITY_GROWTH = 1.15;
/** A DataFrame's hit counts batches of 10,000 rows, and its miss counts rows. The bytes of a Parquet read vary. */
const MOST_BATCHES = 1000;
/** A task that took less than this share of the time of the first did not compute the partition again. */
const LEAST_MISS_TIME_SHARE = 0.5;

export interface Evidence {
  readonly task: TaskRow;
  /** The task's input bytes that no other input explains, for each read of the partition. Null where it cannot be told. */
  readonly ownBytes: number | null;
  /** Whether the task reads a shuffle for anything but this dataset. */
  readonly readsOtherShuffle: boolean;
  /** What computing it would read now, if its cached parents hit. 0 where that is not known. */
  readonly parentBytes: number;
  /** Whether the executor that stored the partition had gone. */
  readonly isHolderGone: boolean;
}

function isSame(bytes: number, other: number): boolean {
  return Math.abs(bytes - other) <= SAME_BYTES_TOLERANCE * other;
}

/** A fill that stopped early read a part of what a miss reads, at the same bytes for each record. */
export function outgrowsFill(history: PartitionHistory, bytes: number, { inputRecords }: TaskRow): boolean {
  const { mayBeCutShort, sourceBytes, sourceRecords } = history;
  if (!mayBeCutShort || sourceBytes === null || inputRecords <= sourceRecords || bytes < sourceBytes) return false;
  // A range or a database reports records and no bytes.
  if (sourceBytes === 0) return bytes === 0;
  // A columnar file is read in whole row groups, so its bytes may not grow with the records.
  return bytes / inputRecords <= (MOST_DENSITY_GROWTH * sourceBytes) / sourceRecords;
}

export interface SummedInput {
  readonly use: CacheUse;
  readonly history: PartitionHistory;
  readonly paths: number;
  readonly mayMiss: boolean;
}

/** A block with a disk behind it goes only with its executor. */
export function canMiss({ level }: CacheUse, isHolderGone: boolean): boolean {
  return isHolderGone || !StorageLevel[level].useDisk;
}

/**
 * A task reports the sum of its inputs, and each gave either its block's size or its source's. Returns the bytes of
 * each, if just one choice adds up. A size of 0 is not known.
 */
export function splitBytes(inputBytes: number, inputs: readonly SummedInput[]): number[] | undefined {
  let choices = [{ bytes: [] as number[], total: 0, fromSource: 0 }];
  for (const { use, history, paths, mayMiss } of inputs) {
    const sizes = [...new Set([history.hitBytes, mayMiss ? (history.sourceBytes ?? 0) : 0])].filter(Boolean);
    choices = choices.flatMap(({ bytes, total, fromSource }) =>
      sizes.map((size) => ({
        bytes: [...bytes, size],
        total: total + paths * size,
        // The size of a block is exact.
        fromSource: fromSource + (size === history.hitBytes || use.readsOnlyCaches ? 0 : paths * size),
      })),
    );
  }
  const exact = choices.filter(({ total }) => total === inputBytes);
  const near = choices.filter(
    ({ total, fromSource }) => Math.abs(total - inputBytes) <= SAME_BYTES_TOLERANCE * fromSource,
  );
  const found = exact.length > 0 ? exact : near;
  return found.length === 1 ? found[0]?.bytes : undefined;
}

function tookAsLong({ firstTask }: PartitionHistory, { launchMs, finishMs }: TaskRow): boolean {
  return firstTask !== null && finishMs - launchMs >= LEAST_MISS_TIME_SHARE * firstTask.ms;
}

/** For a task of several inputs that were all computed together. */
function repeatsFirstTask(history: PartitionHistory, task: TaskRow): boolean {
  const { firstTask } = history;
  return (
    firstTask?.records === task.inputRecords && isSame(task.inputBytes, firstTask.bytes) && tookAsLong(history, task)
  );
}

/**
 * Spark logs no hits. A miss repeats the bytes of the task that first computed the partition, and a hit reports the
 * block's size and reads no shuffle. Undefined where the task's figures cannot tell.
 */
export function wasHit(use: CacheUse, history: PartitionHistory | undefined, evidence: Evidence): boolean | undefined {
  const { task, ownBytes, readsOtherShuffle, parentBytes, isHolderGone } = evidence;
  if (task.inputBytes === 0) return false;
  // It cannot have been computed again without its shuffle.
  const skippedShuffle = use.readsShuffle && task.shuffleReadBytes === 0 && Boolean(history?.firstTask?.shuffleBytes);
  if (skippedShuffle && !isHolderGone) return true;
  const cannotMiss = history !== undefined && !canMiss(use, isHolderGone);
  if (ownBytes === null) {
    if (cannotMiss) return true;
    return history !== undefined && !use.readsOnlyCaches && !use.readsNoBytes && repeatsFirstTask(history, task)
      ? false
      : undefined;
  }
  if (use.readsNoBytes) return ownBytes > 0 || cannotMiss;
  if (task.readFrom === 'source' || (task.shuffleReadBytes > 0 && !readsOtherShuffle)) return false;
  if (history === undefined) return undefined;
  if (use.isDataFrame && history.sourceRecords > MOST_BATCHES && task.inputRecords >= history.sourceRecords)
    return false;
  if (ownBytes === history.hitBytes) return true;
  if (use.readsOnlyCaches) {
    // A block's size is exact, but a child can be as large as its parent, as each round of an iteration is.
    const readsParent = ownBytes === parentBytes || ownBytes === history.sourceBytes;
    if (readsParent && !cannotMiss) return tookAsLong(history, task) ? false : undefined;
    return readsParent || history.sourceBytes !== null || task.readFrom !== 'unknown' ? true : undefined;
  }
  if (history.sourceBytes === null) {
    if (task.readFrom !== 'unknown') return true;
    return !cannotMiss && repeatsFirstTask(history, task) ? false : undefined;
  }
  if (outgrowsFill(history, ownBytes, task)) return false;
  // A block can be as large as its source by chance, but hardly to the byte, or with other records.
  const repeatsSource = isSame(ownBytes, history.sourceBytes) && task.inputRecords === history.sourceRecords;
  return !(ownBytes === history.sourceBytes || repeatsSource);
}
