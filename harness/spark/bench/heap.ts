import { InputError } from '../../../core/errors.js';
import { DEFAULT_MEMORY_FRACTION, LEAST_SAFE_HEAP_BYTES, RESERVED_BYTES } from '../../../core/spark/storage-memory.js';
import { formatBytes, MIB } from '../../../core/units.js';

/** The JVM rounds a heap up to whole regions, which would make the pool larger than planned. */
const HEAP_STEP_BYTES = 32 * MIB;

/** The value of spark.memory.fraction that gives this pool. */
export function memoryFraction(poolBytes: number, heapBytes: number): number {
  return poolBytes / (heapBytes - RESERVED_BYTES);
}

/** The heap that the user fixed, or else the one that gives this pool at Spark's default fraction. */
export function heapForPool(poolBytes: number, fixedBytes: number | null): number {
  if (fixedBytes === null) {
    const steps = Math.ceil((poolBytes / DEFAULT_MEMORY_FRACTION + RESERVED_BYTES) / HEAP_STEP_BYTES);
    return Math.max(LEAST_SAFE_HEAP_BYTES, steps * HEAP_STEP_BYTES);
  }
  const heapBytes = Math.floor(fixedBytes / MIB) * MIB;
  if (memoryFraction(poolBytes, heapBytes) <= 1) return heapBytes;
  throw new InputError(
    `A heap of ${formatBytes(heapBytes)} cannot hold a pool of ${formatBytes(poolBytes)}, since Spark reserves 300 MiB. Raise --heap, or lower --memory.`,
  );
}
