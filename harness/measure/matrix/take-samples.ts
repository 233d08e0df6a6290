import { type Results, type Run, runKey } from '../results.js';
import type { SampleOutcome, WorkloadBench } from './bench.js';
import { roundOrder, sideOrder } from './order.js';

/** One version of the code under test, and the results that it is filling in. */
export interface Side {
  results: Results;
  benches: Map<string, WorkloadBench>;
}

export interface Progress {
  done: number;
  /** Falls when a run ends early, by running out of memory or time. */
  total: number;
  remainingMs: number | undefined;
  next: Run;
}

export interface SamplingOptions {
  samples: number;
  seed: number;
  onProgress(progress: Progress): void;
  afterSample(): Promise<void>;
}

export function recordOutcome(run: Run, outcome: SampleOutcome): void {
  if (outcome.status !== 'ok') {
    run.status = outcome.status;
    run.error = outcome.error;
  } else if (run.checksum !== null && outcome.checksum !== run.checksum) {
    run.status = 'failed';
    run.error = `Two samples gave different answers (checksums ${run.checksum} and ${outcome.checksum}). Make the workload deterministic.`;
  } else {
    run.checksum = outcome.checksum;
    run.samples.push(outcome.sample);
    run.warnings = [...new Set([...run.warnings, ...outcome.warnings])];
  }
}

export function samplesOwed(run: Run, samples: number): number {
  return run.status === 'ok' ? Math.max(0, samples - run.samples.length) : 0;
}

/** Predicts each run's next sample by its last, or failing that by the mean of all so far. */
class TimeLeft {
  private readonly lastMs = new Map<Run, number>();
  private totalMs: number = 0;
  private count: number = 0;

  note(run: Run, elapsedMs: number): void {
    this.lastMs.set(run, elapsedMs);
    this.totalMs += elapsedMs;
    this.count++;
  }

  estimate(runs: Run[], samples: number): number | undefined {
    if (this.count === 0) return undefined;
    const meanMs = this.totalMs / this.count;
    return runs.reduce((ms, run) => ms + samplesOwed(run, samples) * (this.lastMs.get(run) ?? meanMs), 0);
  }
}

/** Takes the samples that are still owed, round by round. A resumed run keeps the order that it had. */
export async function takeSamples(sides: Side[], options: SamplingOptions): Promise<void> {
  const { samples, seed } = options;
  const versions = new Map<string, { run: Run; bench: WorkloadBench }[]>();
  for (const { results, benches } of sides) {
    for (const run of results.runs) {
      const version = { run, bench: benches.get(run.workload) as WorkloadBench };
      versions.set(runKey(run), [...(versions.get(runKey(run)) ?? []), version]);
    }
  }
  const allRuns = sides.flatMap((side) => side.results.runs);
  const distinctRuns = allRuns.filter((run) => versions.get(runKey(run))?.[0]?.run === run);
  const timeLeft = new TimeLeft();
  let done = allRuns.reduce((count, run) => count + run.samples.length, 0);

  for (let round = 0; round < samples; round++) {
    for (const distinctRun of roundOrder(distinctRuns, seed, round)) {
      for (const { run, bench } of sideOrder(versions.get(runKey(distinctRun)) ?? [], distinctRun, seed, round)) {
        if (samplesOwed(run, round + 1) === 0) continue;
        const total = allRuns.reduce((count, other) => count + samplesOwed(other, samples), done);
        options.onProgress({ done, total, remainingMs: timeLeft.estimate(allRuns, samples), next: run });
        const started = performance.now();
        recordOutcome(run, await bench.sample(run));
        timeLeft.note(run, performance.now() - started);
        done++;
        await options.afterSample();
      }
    }
  }
}
