import { randomUUID } from 'node:crypto';
import { InputError } from '../../../core/errors.js';
import type { Engine, WorkloadBench } from '../matrix/bench.js';
import { addBench, addRuns, emptyResults } from '../matrix/measure.js';
import { type Progress, type Side, takeSamples } from '../matrix/take-samples.js';
import type { Results, Run, RunSettings } from '../results.js';

export interface ResultsPair {
  base: Results;
  head: Results;
}

export interface PairMeasurement {
  base: Engine;
  head: Engine;
  settings: RunSettings;
  onProgress(progress: Progress): void;
  afterSample(pair: ResultsPair): Promise<void>;
}

async function tryOpen(engine: Engine, workload: string): Promise<WorkloadBench | InputError> {
  try {
    return await engine.open(workload);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Measures two versions in one job, each sample of one next to the same sample of the other. */
export async function measurePair(measurement: PairMeasurement): Promise<ResultsPair> {
  const { settings, onProgress } = measurement;
  const pairingId = randomUUID();
  const emptySide = async (engine: Engine): Promise<Side> => ({
    results: { ...(await emptyResults(engine, settings)), pairingId },
    benches: new Map(),
  });
  const base = await emptySide(measurement.base);
  const head = await emptySide(measurement.head);

  for (const workload of settings.workloads) {
    const before = await tryOpen(measurement.base, workload);
    const after = await tryOpen(measurement.head, workload);
    const reference = before instanceof InputError ? after : before;
    if (reference instanceof InputError) throw reference;
    // Both get BASE's budgets. Derived anew, they would grow with HEAD's footprint and hide the growth.
    const listed = await reference.listRuns();
    if (before instanceof InputError) {
      base.results.notes.push(`On BASE: ${before.message}`);
    } else {
      addBench(base.benches, before);
      addRuns(base.results, listed);
    }
    if (after instanceof InputError) {
      addRuns(head.results, {
        ...listed,
        runs: listed.runs.map((run: Run): Run => ({ ...run, status: 'failed', error: after.message })),
      });
    } else {
      head.benches.set(reference.name, after);
      addRuns(head.results, listed);
    }
  }
  if (base.results.runs.length === 0)
    throw new InputError(`BASE has nothing to compare with. ${base.results.notes.join(' ')}`);

  const pair = { base: base.results, head: head.results };
  const afterSample = (): Promise<void> => measurement.afterSample(pair);
  await takeSamples([base, head], { samples: settings.samples, seed: settings.seed, onProgress, afterSample });
  pair.base.complete = true;
  pair.head.complete = true;
  await afterSample();
  return pair;
}
