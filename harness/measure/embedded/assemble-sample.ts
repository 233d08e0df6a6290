import { rounded } from '../../../core/units.js';
import type { Counters } from '../../engine/support/counters.js';
import type { ProbeReport } from '../probes/executor-plugin.js';
import type { Sample } from '../results.js';
import type { SampleRecorder } from './sample-recorder.js';

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

type Figure = (report: ProbeReport) => number | null;

/** Null unless every executor gave the figure. */
function over(reports: ProbeReport[], figure: Figure, combine: (values: number[]) => number = sum): number | null {
  const values = reports.map(figure);
  return values.length === 0 || values.includes(null) ? null : rounded(combine(values as number[]));
}

export function assembleSample(recorder: SampleRecorder): Sample {
  const { reports: alive, victimReport, replacementMs } = recorder;
  const counters = recorder.counters as Counters;
  const passMs = recorder.passMs.map(rounded);
  const reuse = passMs.slice(1);
  // Work adds up over every executor there has been; memory only over those that lived at one time.
  const all = victimReport ? [...alive, victimReport] : alive;
  const fileMs = over(all, ({ phases }) => phases.io);
  const packingMs = over(all, (report) => report.outsideTasksMs) ?? 0;
  const transferMs = Math.max(0, counters.replicationMs - packingMs);
  const recovered = replacementMs !== undefined && reuse.length > 0;
  return {
    totalMs: rounded(sum(passMs) + (replacementMs ?? 0)),
    firstPassMs: passMs[0] ?? null,
    reusePassMs: reuse.length > 0 ? rounded(sum(reuse) / reuse.length) : null,
    passMs,
    peakHeapBytes: over(alive, ({ heap }) => heap.peakHeapBytes),
    retainedHeapBytes: over(alive, ({ heap }) => heap.retainedHeapBytes),
    peakExternalBytes: over(alive, ({ heap }) => heap.peakExternalBytes),
    retainedExternalBytes: over(alive, ({ heap }) => heap.retainedExternalBytes),
    gcCount: over(all, ({ heap }) => heap.gcCount),
    gcPauseMs: over(all, ({ heap }) => heap.gcPauseMs),
    gcMaxPauseMs: over(
      all,
      ({ heap }) => heap.gcMaxPauseMs,
      (pauses) => Math.max(...pauses),
    ),
    computeMs: over(all, ({ phases }) => phases.compute),
    recomputeMs: over(all, ({ phases }) => phases.recompute),
    serializeCpuMs: over(all, ({ phases }) => phases.serialize),
    deserializeCpuMs: over(all, ({ phases }) => phases.deserialize),
    sizeEstimateMs: over(all, ({ phases }) => phases.estimate),
    ioMs: fileMs === null ? null : rounded(fileMs + transferMs),
    recomputedPartitions: counters.recomputedPartitions,
    evictions: counters.evictions,
    ...recorder.stored,
    replicatedBytes: counters.replicatedBytes,
    shuffleBytes: counters.shuffleBytes,
    spilledBytes: counters.spilledBytes,
    diskReadBytes: counters.diskReadBytes,
    deviceReadBytes: over(all, (report) => report.deviceReadBytes),
    recoveryMs: recovered ? rounded(replacementMs + (reuse[0] as number)) : null,
    replacementMs: recovered ? rounded(replacementMs) : null,
  };
}
