import { join, relative } from 'node:path';
import { InputError } from '../../../core/errors.js';
import { formatDuration } from '../../../core/units.js';
import { describeMachine } from '../machine.js';
import { type Machine, RESULTS_SCHEMA_VERSION, type Results, type Run, type RunSettings } from '../results.js';
import type { Engine, WorkloadBench, WorkloadRuns, Workspace } from './bench.js';
import { type Progress, type Side, takeSamples } from './take-samples.js';

export interface Measurement {
  engine: Engine;
  settings: RunSettings;
  workspace: Workspace;
  /** Where CPU profiles go. */
  outDirectory: string;
  /** Called after every sample. */
  save(results: Results): Promise<void>;
  onProgress(progress: Progress): void;
}

async function machineOf(engine: Engine): Promise<Machine> {
  return { ...(await describeMachine()), ...engine.software };
}

export async function emptyResults(engine: Engine, settings: RunSettings): Promise<Results> {
  return {
    schemaVersion: RESULTS_SCHEMA_VERSION,
    engine: engine.name,
    startedAt: new Date().toISOString(),
    complete: false,
    pairingId: null,
    machine: await machineOf(engine),
    settings,
    workloads: [],
    microbenchmarks: null,
    notes: [],
    runs: [],
  };
}

export function addRuns(results: Results, { summary, runs, notes }: WorkloadRuns): void {
  results.workloads.push(summary);
  results.runs.push(...structuredClone(runs));
  results.notes = [...new Set([...results.notes, ...notes])];
}

export function addBench(benches: Map<string, WorkloadBench>, bench: WorkloadBench): void {
  if (benches.has(bench.name)) {
    throw new InputError(`Two workloads are called "${bench.name}". List it once, or give one another name.`);
  }
  benches.set(bench.name, bench);
}

async function openBenches({ engine, settings }: Measurement): Promise<Side['benches']> {
  const benches = new Map<string, WorkloadBench>();
  for (const workload of settings.workloads) addBench(benches, await engine.open(workload));
  return benches;
}

/** Profiling slows a sample, so each run gets one more for it, whose times are not kept. */
async function takeCpuProfiles(
  { results, benches }: Side,
  { outDirectory, workspace, save }: Measurement,
): Promise<void> {
  for (const [index, run] of results.runs.entries()) {
    if (run.status !== 'ok' || run.executorKilled || run.cpuProfile !== null) continue;
    workspace.say(`Taking a CPU profile of ${run.workload} at ${run.level}, ${run.budget} memory.`);
    const name = `${index}-${run.workload}-${run.level}-${run.budget}`.replace(/[^\w-]+/g, '_').slice(0, 120);
    const outcome = await benches.get(run.workload)?.sample(run, join(outDirectory, 'profiles', name));
    if (outcome?.status !== 'ok') {
      run.warnings.push(`The sample for the CPU profile did not finish: ${outcome?.error}`);
    } else if (outcome.cpuProfile) {
      const files = outcome.cpuProfile.files.map((file: string): string => relative(outDirectory, file));
      run.cpuProfile = { ...outcome.cpuProfile, files };
    }
    await save(results);
  }
}

async function finish(side: Side, measurement: Measurement): Promise<Results> {
  const { engine, settings, onProgress } = measurement;
  const { results } = side;
  const save = (): Promise<void> => measurement.save(results);
  await takeSamples([side], { samples: settings.samples, seed: settings.seed, onProgress, afterSample: save });
  if (settings.cpuProfile) await takeCpuProfiles(side, measurement);
  results.microbenchmarks ??= (await engine.microbenchmarks?.()) ?? null;
  results.complete = true;
  await save();
  return results;
}

export async function measure(measurement: Measurement): Promise<Results> {
  const { engine, settings, workspace } = measurement;
  const benches = await openBenches(measurement);
  const results = await emptyResults(engine, settings);
  let expectedMs = 0;
  for (const bench of benches.values()) {
    const listed = await bench.listRuns();
    addRuns(results, listed);
    expectedMs +=
      (listed.sampleMs ?? Number.NaN) * listed.runs.length * (settings.samples + Number(settings.cpuProfile));
  }
  if (results.runs.length === 0) throw new InputError(`There is nothing to measure. ${results.notes.join(' ')}`);
  const duration = Number.isNaN(expectedMs) ? '' : ` This should take about ${formatDuration(expectedMs)}.`;
  workspace.say(`Cases: ${results.runs.length}. Samples of each: ${settings.samples}.${duration}`);
  await measurement.save(results);
  return finish({ results, benches }, measurement);
}

export async function checkSameMachine(results: Results, engine: Engine): Promise<void> {
  const here = await machineOf(engine);
  for (const field of ['cpuModel', 'cores', 'arch', 'nodeVersion', 'sparkVersion', 'javaVersion'] as const) {
    if (here[field] === results.machine[field]) continue;
    throw new InputError(
      `That run began with ${field} ${results.machine[field]}, and this is ${here[field]}, so their samples cannot be mixed. Start a new run.`,
    );
  }
}

/** Goes on from saved results, with the budgets and the order that they were begun with. */
export async function resume(results: Results, measurement: Measurement): Promise<Results> {
  await checkSameMachine(results, measurement.engine);
  const benches = await openBenches(measurement);
  const orphan = results.runs.find((run: Run): boolean => !benches.has(run.workload));
  if (orphan) throw new InputError(`The workload "${orphan.workload}" has been renamed since. Start a new run.`);
  return finish({ results, benches }, measurement);
}
