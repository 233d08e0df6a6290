import type { LevelName } from '../../core/spark/storage-level.js';
import { GIB } from '../../core/units.js';
import { type ResolvedInputs, withHeap } from '../inputs/resolved-inputs.js';
import { THRESHOLDS } from '../inputs/thresholds.js';
import { leastHeapBytes, leastPassing } from '../memory/least-room.js';
import { allowedOptions, fastest, type Option } from './options.js';

export interface MemoryPoint {
  readonly heapBytes: number;
  /** The fastest level that is allowed on this heap. */
  readonly level: LevelName;
  readonly predictedSeconds: number;
}

export interface MemoryCurve {
  readonly flag: string;
  /** The heap that was asked about. */
  readonly heapBytes: number;
  /** The least heap, in whole GiB, past which more stops helping. */
  readonly enoughHeapBytes: number;
  readonly points: readonly MemoryPoint[];
}

const POINTS = 10;

/** The time of the fastest allowed level on other heaps. The partitions and the page cache stay as they are. */
export function memoryCurve(inputs: ResolvedInputs, passSeconds: number): MemoryCurve {
  const pointAt = (heapBytes: number): MemoryPoint => {
    const supposed = { ...inputs, cluster: withHeap(inputs, heapBytes).cluster };
    const { level, prediction } = fastest(allowedOptions(supposed, passSeconds)) as Option;
    return { heapBytes, level, predictedSeconds: prediction.totalSeconds };
  };
  const ownBytes = inputs.cluster.heapBytes.value;
  const fittingBytes = leastHeapBytes(inputs, 'objects') ?? THRESHOLDS.largestSuggestedHeapBytes;
  const mostGib = Math.ceil(
    Math.max(Math.min(1.5 * fittingBytes, THRESHOLDS.largestSuggestedHeapBytes), ownBytes) / GIB,
  );
  const enoughSeconds = pointAt(mostGib * GIB).predictedSeconds * (1 + THRESHOLDS.negligibleGain);
  const isEnough = (gib: number): boolean => pointAt(gib * GIB).predictedSeconds <= enoughSeconds;
  const enoughHeapBytes = (leastPassing(1, mostGib, isEnough) as number) * GIB;
  const steps = Array.from({ length: POINTS }, (_, step) => {
    return Math.round(mostGib ** (step / (POINTS - 1))) * GIB;
  });
  const heaps = [...new Set([...steps, ownBytes, enoughHeapBytes])].sort((left, right) => left - right);
  return { flag: inputs.cluster.heapFlag, heapBytes: ownBytes, enoughHeapBytes, points: heaps.map(pointAt) };
}
