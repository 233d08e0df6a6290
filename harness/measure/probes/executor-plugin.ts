import { PerformanceObserver } from 'node:perf_hooks';
import { setImmediate } from 'node:timers/promises';
import type { ExecutorPlugin } from '../../engine/cluster/program.js';
import { type RecordedCpuProfile, startCpuProfile } from './cpu-profiler.js';
import { type HeapReading, watchHeap } from './heap-probe.js';
import { PhaseClock, type PhaseTimes } from './phase-clock.js';

export type ProbeQuestion = { kind: 'start'; cpuProfile: boolean } | { kind: 'stop' };

export interface ProbeReport {
  heap: HeapReading;
  phases: PhaseTimes;
  outsideTasksMs: number;
  deviceReadBytes: number | null;
  cpuProfile: RecordedCpuProfile | undefined;
}

const clock = new PhaseClock();
let stop: (() => Promise<ProbeReport>) | undefined;

/** Only Linux counts these in blocks of a known size. */
function deviceReadBytes(): number | null {
  return process.platform === 'linux' ? process.resourceUsage().fsRead * 512 : null;
}

async function start(withCpuProfile: boolean): Promise<() => Promise<ProbeReport>> {
  const stopProfile = withCpuProfile ? await startCpuProfile() : undefined;
  const stopHeap = watchHeap();
  const readBefore = deviceReadBytes() ?? 0;
  // `GCProfiler` says how long each pause was, but not when: this says which phase it interrupted.
  const pauses = new PerformanceObserver((list) => clock.excludePauses(list.getEntries()));
  pauses.observe({ entryTypes: ['gc'] });
  return async (): Promise<ProbeReport> => {
    await setImmediate();
    clock.excludePauses(pauses.takeRecords());
    pauses.disconnect();
    const cpuProfile = await stopProfile?.();
    const readAfter = deviceReadBytes();
    return {
      heap: stopHeap(),
      phases: clock.times,
      outsideTasksMs: clock.outsideTasksMs,
      deviceReadBytes: readAfter === null ? null : readAfter - readBefore,
      cpuProfile,
    };
  };
}

/** The probes, as each executor loads them. */
export default {
  meter: clock,
  async answer(question: unknown): Promise<ProbeReport | undefined> {
    const asked = question as ProbeQuestion;
    if (asked.kind === 'stop') return stop?.();
    stop = await start(asked.cpuProfile);
    return undefined;
  },
} satisfies ExecutorPlugin;
