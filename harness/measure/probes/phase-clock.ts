import type { Phase, PhaseMeter } from '../../engine/support/phases.js';
import { PHASE_FRAMES } from './phase-frames.js';

export type PhaseTimes = Record<Phase, number>;

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Adds up the time of each phase, with nested phases and GC pauses taken out, so that none counts twice. */
export class PhaseClock implements PhaseMeter {
  private readonly totals: PhaseTimes = { compute: 0, recompute: 0, serialize: 0, deserialize: 0, estimate: 0, io: 0 };
  /** When each phase began, back to the last GC pause that has been accounted for. */
  private switchTimes: number[] = [];
  private switchPhases: (Phase | undefined)[] = [];
  private current: Phase | undefined;
  private since: number = 0;
  /** Time in phases that no task surrounds: packing and storing replicas. */
  outsideTasksMs: number = 0;

  during<R>(phase: Phase, work: () => R): R {
    const outer = this.current;
    const isCpuPhase = phase === 'serialize' || phase === 'deserialize';
    const cpuBefore = isCpuPhase ? cpuMs() : 0;
    const started = this.switchTo(phase);
    try {
      return PHASE_FRAMES[phase](work);
    } finally {
      const elapsed = this.switchTo(outer) - started;
      if (outer === undefined && phase !== 'compute') this.outsideTasksMs += elapsed;
      // Time spent waiting for a core is not CPU. Helper threads can only add to the process's figure.
      if (isCpuPhase) this.totals[phase] -= Math.max(0, elapsed - (cpuMs() - cpuBefore));
    }
  }

  /** Takes pauses, given in order, out of the phases that they interrupted. */
  excludePauses(pauses: { startTime: number; duration: number }[]): void {
    let index = 0;
    for (const { startTime, duration } of pauses) {
      while ((this.switchTimes[index + 1] ?? Number.POSITIVE_INFINITY) <= startTime) index++;
      const phase = this.switchPhases[index];
      if (phase !== undefined && (this.switchTimes[index] as number) <= startTime) this.totals[phase] -= duration;
    }
    this.switchTimes = this.switchTimes.slice(index);
    this.switchPhases = this.switchPhases.slice(index);
  }

  get times(): PhaseTimes {
    const entries = Object.entries(this.totals).map(([phase, ms]) => [phase, Math.max(0, ms)]);
    return Object.fromEntries(entries) as PhaseTimes;
  }

  private switchTo(phase: Phase | undefined): number {
    const now = performance.now();
    if (this.current !== undefined) this.totals[this.current] += now - this.since;
    this.current = phase;
    this.since = now;
    this.switchTimes.push(now);
    this.switchPhases.push(phase);
    return now;
  }
}
