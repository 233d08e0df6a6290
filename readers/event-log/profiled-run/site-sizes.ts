import { mean, sum } from 'simple-statistics';
import type { LoggedBlock } from '../listeners/block-tracker.js';
import type { ProfiledSite, RecordSample } from './profiled-run.js';
import type { RddUse } from './rdd-uses.js';

const MOST_TIMELINE_POINTS = 300;

type Sizes = Pick<ProfiledSite, 'sizeBytes' | 'objectBytes' | 'serializedBytes'>;

export function pooled(samples: readonly RecordSample[]): RecordSample | null {
  if (samples.length === 0) return null;
  const total = (key: keyof RecordSample): number => sum(samples.map((sample) => sample[key]));
  return {
    objectBytes: total('objectBytes'),
    serializedBytes: total('serializedBytes'),
    compressedBytes: total('compressedBytes'),
    serializeSeconds: total('serializeSeconds'),
    compressSeconds: total('compressSeconds'),
  };
}

/** Blocks that were seen stand for those that were computed and never stored. */
function whole({ sizes, computed }: RddUse, bytesOf: (block: LoggedBlock) => number): number | null {
  const seen = sizes.map(bytesOf).filter(Boolean);
  return seen.length === 0 ? null : mean(seen) * Math.max(seen.length, computed.size);
}

/** The form that the log does not show is scaled from the other one, by a sample of records. */
export function sizesOf(use: RddUse, sample: RecordSample | null, compresses: boolean): Sizes {
  const { Deserialized: isObjects } = use.info['Storage Level'];
  const seenObjects = isObjects ? whole(use, ({ memoryBytes }) => memoryBytes) : null;
  const seenSerialized = whole(use, ({ memoryBytes, diskBytes }) => (isObjects ? diskBytes : memoryBytes || diskBytes));
  const ratio = sample && (compresses ? sample.compressedBytes : sample.serializedBytes) / sample.objectBytes;
  const objectBytes = seenObjects ?? (seenSerialized && ratio && seenSerialized / ratio);
  const serializedBytes = seenSerialized ?? (seenObjects && ratio && seenObjects * ratio);
  return { objectBytes, serializedBytes, sizeBytes: isObjects ? (objectBytes ?? serializedBytes) : serializedBytes };
}

/** Null if no dataset has that size. */
export function totalOf(sizes: readonly Sizes[], key: keyof Sizes): number | null {
  const known = sizes.flatMap((size) => size[key] ?? []);
  return known.length === 0 ? null : Math.round(sum(known));
}

/** The running total of changes, in the order of their times. */
function runningTotals(changes: readonly (readonly [ms: number, bytes: number])[]): [ms: number, bytes: number][] {
  let bytes = 0;
  return changes
    .toSorted(([left], [right]) => left - right)
    .map(([ms, change]) => {
      bytes += change;
      return [ms, bytes];
    });
}

function peak(totals: readonly (readonly [number, number])[]): number {
  return totals.reduce((most, [, bytes]) => Math.max(most, bytes), 0);
}

export function occupancyOf(
  uses: readonly RddUse[],
  sizes: readonly Sizes[],
  startMs: number,
): Pick<ProfiledSite, 'liveShare' | 'peakMemoryBytes' | 'timeline'> {
  const changes = uses.flatMap((use) => use.changes);
  const stored = runningTotals(changes.map(({ ms, memoryBytes, diskBytes }) => [ms, memoryBytes + diskBytes]));
  const lives = uses.flatMap(({ firstUseMs, releasedMs }, index): [number, number][] => {
    const bytes = sizes[index]?.sizeBytes ?? 0;
    const end: [number, number][] = Number.isFinite(releasedMs) ? [[releasedMs, -bytes]] : [];
    return Number.isFinite(firstUseMs) ? [[firstUseMs, bytes], ...end] : [];
  });
  const totalBytes = totalOf(sizes, 'sizeBytes');
  const stride = Math.ceil(stored.length / MOST_TIMELINE_POINTS);
  return {
    liveShare: totalBytes ? Math.min(1, peak(runningTotals(lives)) / totalBytes) : 1,
    peakMemoryBytes: peak(runningTotals(changes.map(({ ms, memoryBytes }) => [ms, memoryBytes]))),
    timeline: stored
      .filter((_, index) => (stored.length - 1 - index) % stride === 0)
      .map(([ms, bytes]) => [Math.max(0, ms - startMs) / 1000, bytes]),
  };
}
