import { sum } from 'simple-statistics';
import { StorageLevel } from '../../../core/spark/storage-level.js';
import type { LoggedBlock } from '../../../readers/event-log/listeners/block-tracker.js';
import type { CacheUse, PartitionHistory } from './cache-use.js';
import { isDataFrame } from './naming.js';

/** Partitions whose bytes for each record differ by more than this are not stored in the same form. */
const LEAST_FORM_GAP = 1.3;

/** Bytes of one copy of the whole dataset, scaled up from the partitions that were seen. Null where none was. */
export interface LoggedSize {
  readonly source: 'block-updates' | 'bytes-read' | null;
  /** As its level stores it: where a level for objects spilled, a mix of both forms. */
  readonly storedBytes: number | null;
  readonly objectBytes: number | null;
  readonly serializedBytes: number | null;
  readonly partitionsSeen: number;
  /** Of the partitions seen. Null where the log does not tell memory from disk. */
  readonly memoryBytes: number | null;
  readonly diskBytes: number | null;
  readonly diskFraction: number | null;
  /** Where a level for objects spilled a part: the mean time of a hit from memory, over that of any hit. */
  readonly memoryHitShare: number | null;
  /** What computing it read. */
  readonly sourceBytes: number | null;
  readonly shuffleBytes: number | null;
  /** As stored, and as read from the source. */
  readonly storedRecords: number | null;
  readonly sourceRecords: number | null;
}

type Blocks = ReadonlyMap<number, LoggedBlock>;

/** By what each partition read from its source, where that is known, since partitions can be uneven. */
function scaledUp({ rdd, partitions }: CacheUse, seen: ReadonlyMap<number, number>): number | null {
  if (seen.size === 0) return null;
  // Spark may count only the footer of a Parquet file among the bytes read.
  const figure = isDataFrame(rdd) ? 'sourceRecords' : 'sourceBytes';
  const weight = (partition: number): number => partitions.get(partition)?.[figure] ?? 0;
  const known = [...partitions.keys()];
  const isWeighted =
    known.length === rdd.partitions &&
    [...seen.keys()].some(weight) &&
    known.every((partition) => partitions.get(partition)?.sourceBytes !== null);
  const share = isWeighted ? sum([...seen.keys()].map(weight)) / sum(known.map(weight)) : seen.size / rdd.partitions;
  return Math.round(sum([...seen.values()]) / Math.min(1, share));
}

function nonZero<Item>(items: ReadonlyMap<number, Item>, figure: (item: Item) => number | null): Map<number, number> {
  const found = new Map<number, number>();
  for (const [partition, item] of items) if (figure(item)) found.set(partition, figure(item) as number);
  return found;
}

/** The density above which a hit came from memory, if the hits fall in two groups. Objects are taken as the larger. */
function formBoundary(densities: number[]): number | undefined {
  const sorted = densities.filter(Number.isFinite).sort((left, right) => left - right);
  let [boundary, widest] = [undefined as number | undefined, LEAST_FORM_GAP];
  sorted.forEach((density, index) => {
    const gap = (sorted[index + 1] ?? density) / density;
    if (gap > widest) [boundary, widest] = [density, gap];
  });
  return boundary;
}

/** A hit from disk reports the serialized size. Whether that can be so depends on the room that there was. */
function blocksFromHits({ level, partitions, rdd }: CacheUse, roomBytes: number): Blocks {
  const { useMemory, useDisk, deserialized } = StorageLevel[level];
  const hits = [...partitions].filter(([, { hitBytes }]) => hitBytes > 0);
  const larger = ({ hitBytes, otherHitBytes }: PartitionHistory): number => Math.max(hitBytes, otherHitBytes);
  const meanBytes = sum(hits.map(([, history]) => larger(history))) / hits.length;
  const largestBytes = hits.reduce((most, [, history]) => Math.max(most, larger(history)), 0);
  const maySpill = useDisk && deserialized && largestBytes * rdd.partitions * LEAST_FORM_GAP > roomBytes;
  const density = (history: PartitionHistory, bytes: number): number =>
    bytes / (history.sourceBytes || history.hitRecords);
  const densities = hits.flatMap(([, history]) =>
    [history.hitBytes, history.otherHitBytes].filter(Boolean).map((bytes) => density(history, bytes)),
  );
  const boundary = maySpill ? formBoundary(densities) : undefined;
  const allOnDisk = !useMemory || (maySpill && meanBytes * rdd.partitions > roomBytes);
  const isInMemory = (history: PartitionHistory, bytes: number): boolean =>
    boundary === undefined ? !allOnDisk : density(history, bytes) > boundary;
  return new Map(
    hits.map(([partition, history]): [number, LoggedBlock] => {
      const sizes = [history.hitBytes, history.otherHitBytes].filter(Boolean);
      const memoryBytes = sizes.find((bytes) => isInMemory(history, bytes)) ?? 0;
      const diskBytes = sizes.find((bytes) => !isInMemory(history, bytes)) ?? 0;
      return [partition, { memoryBytes, diskBytes, isInMemory: isInMemory(history, history.hitBytes) }];
    }),
  );
}

function memoryHitShare({ partitions }: CacheUse, blocks: Blocks): number | null {
  const meanMs = (isCounted: (block: LoggedBlock) => boolean): number => {
    const histories = [...blocks].flatMap(([partition, block]) =>
      isCounted(block) ? (partitions.get(partition) ?? []) : [],
    );
    return sum(histories.map(({ hitMs }) => hitMs)) / sum(histories.map(({ hits }) => hits));
  };
  const share = meanMs((block: LoggedBlock): boolean => block.diskBytes === 0) / meanMs((): boolean => true);
  return share < 1 ? share : null;
}

/** `roomBytes` is the part of the storage pool that other datasets may have left to this one. */
export function loggedSize(use: CacheUse, updates: Blocks | undefined, roomBytes: number): LoggedSize {
  const { useMemory, useDisk, deserialized } = StorageLevel[use.level];
  const blocks = updates ?? blocksFromHits(use, roomBytes);
  const stored = nonZero(blocks, (block: LoggedBlock): number =>
    block.isInMemory ? block.memoryBytes : block.diskBytes,
  );
  const onDisk = nonZero(blocks, (block: LoggedBlock): number => (block.isInMemory ? 0 : block.diskBytes));
  // Serialized, a block has one size wherever it is.
  const isPlaced = stored.size > 0 && (updates !== undefined || deserialized || !useDisk || !useMemory);
  const diskBytes = sum([...onDisk.values()]);
  const whole = (figure: (history: PartitionHistory) => number | null): number | null =>
    scaledUp(use, nonZero(use.partitions, figure));
  return {
    source: stored.size === 0 ? null : updates === undefined ? 'bytes-read' : 'block-updates',
    storedBytes: scaledUp(use, stored),
    objectBytes: deserialized
      ? scaledUp(
          use,
          nonZero(blocks, (block: LoggedBlock): number => block.memoryBytes),
        )
      : null,
    serializedBytes: scaledUp(
      use,
      deserialized ? nonZero(blocks, (block: LoggedBlock): number => block.diskBytes) : stored,
    ),
    partitionsSeen: stored.size,
    memoryBytes: isPlaced ? sum([...stored.values()]) - diskBytes : null,
    diskBytes: isPlaced ? diskBytes : null,
    diskFraction: isPlaced ? onDisk.size / stored.size : null,
    memoryHitShare: deserialized && useDisk ? memoryHitShare(use, blocks) : null,
    sourceBytes: whole((history: PartitionHistory): number | null => history.sourceBytes),
    shuffleBytes: whole((history: PartitionHistory): number => history.shuffleBytes),
    storedRecords: whole((history: PartitionHistory): number => history.hitRecords),
    sourceRecords: whole((history: PartitionHistory): number => history.sourceRecords),
  };
}
