import { type LevelName, StorageLevel } from '../../../core/spark/storage-level.js';
import { poolBytes } from '../../../core/spark/storage-memory.js';
import type { Twin } from '../../../core/spark/twin.js';
import { MIB } from '../../../core/units.js';
import { type NamedBudget, namedPoolBytes, poolToHold } from '../../measure/matrix/budgets.js';
import { type Budget, emptyRun, type Variant } from '../../measure/matrix/runs.js';
import type { Run, RunSettings } from '../../measure/results.js';
import { heapForPool } from '../bench/heap.js';
import type { SuiteEntry } from './suites.js';

const MAIN_VARIANT: Variant = { serializer: 'kryo', compression: 'lz4' };

/** A level with a disk is left out where it would equal the one without. */
const LEVELS: Readonly<Record<NamedBudget, readonly LevelName[]>> = {
  ample: ['NONE', 'MEMORY_ONLY', 'MEMORY_ONLY_SER', 'MEMORY_ONLY_2', 'MEMORY_ONLY_SER_2'],
  serialized: ['NONE', 'MEMORY_ONLY', 'MEMORY_ONLY_SER', 'MEMORY_AND_DISK'],
  tight: ['NONE', 'MEMORY_ONLY', 'MEMORY_ONLY_SER', 'MEMORY_AND_DISK', 'MEMORY_AND_DISK_SER', 'DISK_ONLY'],
};
const LEAST_SERIALIZED_HEAP_BYTES = 640 * MIB;
/** Broadcasts and shuffles share the pool, and fail in less. */
const LEAST_POOL_BYTES = 8 * MIB;
/** Where serializing saves too little for a budget between the two sizes. */
const JUST_SHORT_SHARE = 0.8;
const UNROLLING_TASKS = 2;

export function ampleBudget({ ampleHeapMib }: SuiteEntry): Budget {
  return { name: 'ample', heapBytes: ampleHeapMib * MIB, poolBytes: poolBytes(ampleHeapMib * MIB) };
}

export function smallerBudget(
  name: NamedBudget,
  sizes: { objectBytes: number; serializedBytes: number },
  { executors, partitions }: RunSettings,
): Budget {
  const poolFor = (bytes: number): number => poolToHold(bytes / executors, (UNROLLING_TASKS * bytes) / partitions);
  const needs = {
    objectPoolBytes: poolFor(sizes.objectBytes),
    serializedPoolBytes: poolFor(sizes.serializedBytes),
    smallestBytes: Math.min(sizes.objectBytes, sizes.serializedBytes) / executors,
  };
  const wantedBytes = namedPoolBytes(name, needs) ?? (JUST_SHORT_SHARE * sizes.objectBytes) / executors;
  const poolBytes = Math.max(LEAST_POOL_BYTES, Math.round(wantedBytes));
  const heapBytes = Math.max(heapForPool(poolBytes, null), name === 'serialized' ? LEAST_SERIALIZED_HEAP_BYTES : 0);
  return { name, poolBytes, heapBytes };
}

/** The runs of one budget that can share a JVM. */
export function budgetRuns(twin: Twin, suiteEntry: SuiteEntry, budget: Budget, executors: number): Run[] {
  const levels = LEVELS[budget.name as NamedBudget]
    // PySpark keeps blocks uncompressed only at the level that has a disk.
    .map((level) => (level === 'MEMORY_ONLY' && !twin.hasLevel(level) ? 'MEMORY_AND_DISK' : level))
    .filter((level) => twin.hasLevel(level) && StorageLevel[level].replication <= executors);
  return [...new Set(levels)].flatMap((level) => {
    const run = emptyRun(suiteEntry.name, level, budget, executors, MAIN_VARIANT);
    const isColdToo = suiteEntry.coldDisk && budget.name === 'tight' && StorageLevel[level].useDisk;
    return isColdToo ? [run, { ...structuredClone(run), coldDisk: true }] : [run];
  });
}
