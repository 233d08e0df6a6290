import type { Cluster } from '../../engine/cluster/cluster.js';
import { type StoredBytes, storedBytes } from '../../engine/scheduler/storage-status.js';
import type { Counters } from '../../engine/support/counters.js';
import type { ProbeQuestion, ProbeReport } from '../probes/executor-plugin.js';
import type { Footprint, SampleRequest } from './requests.js';

/** The executor that `--kill-executor` kills. It holds partition 0, so it always loses something. */
const VICTIM = 0;

/** Watches one sample from its driver: times its passes, and collects what the probes saw. */
export class SampleRecorder {
  readonly passMs: number[] = [];
  readonly stored: StoredBytes = { memoryBytes: 0, offHeapBytes: 0, diskBytes: 0 };
  readonly footprint: Footprint = { totalBytes: 0, fullestExecutorBytes: 0, largestBlockBytes: 0 };
  /** One report for each executor alive at the end. */
  readonly reports: ProbeReport[] = [];
  victimReport: ProbeReport | undefined;
  replacementMs: number | undefined;
  counters: Counters | undefined;
  private cluster!: Cluster;
  private openPasses: number = 0;
  private currentPassMs: number = 0;

  constructor(private readonly request: SampleRequest) {}

  async start(cluster: Cluster): Promise<void> {
    this.cluster = cluster;
    await Promise.all(cluster.pids.map((_, slot) => this.startProbes(slot)));
  }

  async afterAction(elapsedMs: number): Promise<void> {
    this.currentPassMs += elapsedMs;
    this.noteStorage();
    if (this.openPasses === 0) await this.endPass();
  }

  async pass<T>(work: () => Promise<T>): Promise<T> {
    this.openPasses++;
    try {
      return await work();
    } finally {
      if (--this.openPasses === 0) await this.endPass();
    }
  }

  async finish(): Promise<void> {
    this.counters = this.cluster.counters;
    const reports = this.cluster.pids.map((_, slot) => this.stopProbes(slot));
    for (const report of await Promise.all(reports)) if (report) this.reports.push(report);
  }

  killExecutors(): Promise<void> | undefined {
    return this.cluster?.stop();
  }

  private async endPass(): Promise<void> {
    this.passMs.push(this.currentPassMs);
    this.currentPassMs = 0;
    if (!this.request.killExecutor || this.passMs.length > 1) return;
    this.victimReport = await this.stopProbes(VICTIM);
    const killed = performance.now();
    await this.cluster.kill(VICTIM);
    await this.cluster.recover();
    this.replacementMs = performance.now() - killed;
    await this.startProbes(VICTIM);
  }

  private noteStorage(): void {
    const { blocks } = this.cluster;
    const now = storedBytes(blocks);
    for (const key of ['memoryBytes', 'offHeapBytes', 'diskBytes'] as const)
      this.stored[key] = Math.max(this.stored[key], now[key]);
    const { footprint } = this;
    const bytesBySlot = new Map<number, number>();
    for (const { slot, sizeBytes } of blocks) {
      bytesBySlot.set(slot, (bytesBySlot.get(slot) ?? 0) + sizeBytes);
      footprint.largestBlockBytes = Math.max(footprint.largestBlockBytes, sizeBytes);
    }
    footprint.totalBytes = Math.max(footprint.totalBytes, now.memoryBytes + now.offHeapBytes + now.diskBytes);
    footprint.fullestExecutorBytes = Math.max(footprint.fullestExecutorBytes, ...bytesBySlot.values());
  }

  private startProbes(slot: number): Promise<unknown> {
    const question: ProbeQuestion = { kind: 'start', cpuProfile: this.request.cpuProfilePrefix !== undefined };
    return this.cluster.askPlugin(slot, question);
  }

  private stopProbes(slot: number): Promise<ProbeReport | undefined> {
    return this.cluster.askPlugin(slot, { kind: 'stop' } satisfies ProbeQuestion);
  }
}
