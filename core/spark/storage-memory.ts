import { GIB, KIB, MIB } from '../units.js';
import type { StorageLevel } from './storage-level.js';

/** Constants of Spark's UnifiedMemoryManager. */
export const RESERVED_BYTES = 300 * MIB;
export const LEAST_HEAP_BYTES = 450 * MIB;
/** Some collectors report less heap than they were given, so a smaller setting may be refused. */
export const LEAST_SAFE_HEAP_BYTES = 512 * MIB;
export const DEFAULT_MEMORY_FRACTION = 0.6;
export const DEFAULT_STORAGE_FRACTION = 0.5;

/** The most that one ByteBuffer holds, which bounded a serialized block before Spark 2.4. */
export const OLD_BLOCK_LIMIT_BYTES = 2 * GIB;

/** How a collector lays out the heap. `regions` stands for G1, ZGC and Shenandoah. */
export type HeapLayout = 'regions' | 'parallel' | 'parallel-presized' | 'serial';

/**
 * A copying collector keeps one survivor space empty, and the JVM does not report it as heap.
 * The young generation is a third of the heap; a survivor is a third, an eighth or a tenth of that.
 */
const SURVIVOR_SPACE = {
  parallel: { heapDivisor: 9, alignmentBytes: 512 * KIB },
  'parallel-presized': { heapDivisor: 24, alignmentBytes: 512 * KIB },
  serial: { heapDivisor: 30, alignmentBytes: 64 * KIB },
} as const;
const HEAP_ALIGNMENT_BYTES = 2 * MIB;

const COLLECTOR_LAYOUTS: Readonly<Record<string, HeapLayout>> = {
  Parallel: 'parallel',
  ParallelOld: 'parallel',
  Serial: 'serial',
  ConcMarkSweep: 'serial',
};

function initialHeapBytes(javaOptions: string): number {
  const [, digits = '0', unit = ''] = [...javaOptions.matchAll(/-Xms(\d+)([kKmMgGtT]?)/g)].at(-1) ?? [];
  return Number(digits) * KIB ** ['', 'k', 'm', 'g', 't'].indexOf(unit.toLowerCase());
}

export function heapLayout(heapBytes: number, javaVersion: number, javaOptions: string): HeapLayout {
  const flags = javaOptions.matchAll(/-XX:\+Use(G1|Z|Shenandoah|Parallel|ParallelOld|Serial|ConcMarkSweep)GC\b/g);
  const collector = [...flags].at(-1)?.[1] ?? (javaVersion <= 8 ? 'Parallel' : 'G1');
  const layout = COLLECTOR_LAYOUTS[collector] ?? 'regions';
  return layout === 'parallel' && initialHeapBytes(javaOptions) >= heapBytes ? 'parallel-presized' : layout;
}

/** What `Runtime.maxMemory` reports, which is where Spark starts from. */
export function reportedHeapBytes(heapBytes: number, layout: HeapLayout): number {
  if (layout === 'regions') return heapBytes;
  const { heapDivisor, alignmentBytes } = SURVIVOR_SPACE[layout];
  const alignedHeapBytes = Math.ceil(heapBytes / HEAP_ALIGNMENT_BYTES) * HEAP_ALIGNMENT_BYTES;
  return alignedHeapBytes - Math.floor(alignedHeapBytes / heapDivisor / alignmentBytes) * alignmentBytes;
}

/** The pool that storage and execution share in one executor. */
export function poolBytes(reportedBytes: number, memoryFraction: number = DEFAULT_MEMORY_FRACTION): number {
  return Math.floor((reportedBytes - RESERVED_BYTES) * memoryFraction);
}

/** Constants of Spark's MemoryStore. */
const FIRST_RESERVATION_BYTES = MIB;
export const UNROLL_GROWTH_FACTOR = 1.5;

/** A block's size is not known beforehand, so its reservation grows in steps until it covers the block. */
function peakReservationBytes(blockBytes: number): number {
  const steps = Math.ceil(Math.log(blockBytes / FIRST_RESERVATION_BYTES) / Math.log(UNROLL_GROWTH_FACTOR));
  return FIRST_RESERVATION_BYTES * UNROLL_GROWTH_FACTOR ** Math.max(0, steps);
}

/** How many equal blocks of one dataset a later pass finds in a pool. */
export function blocksInPool(poolBytes: number, blockBytes: number, level: StorageLevel): number {
  if (!level.useMemory) return 0;
  // Each job broadcasts its code, which is unrolled on the heap like any block and evicts what is in its way.
  const keptBytes = level.useOffHeap ? poolBytes : poolBytes - FIRST_RESERVATION_BYTES;
  // Bytes that come back from disk have a known size. Every other block must be unrolled, the last one too.
  const lastBlockBytes = level.useDisk && !level.deserialized ? blockBytes : peakReservationBytes(blockBytes);
  const storedBytes = Math.min(keptBytes, poolBytes - lastBlockBytes + blockBytes);
  return Math.max(0, Math.floor(storedBytes / blockBytes));
}
