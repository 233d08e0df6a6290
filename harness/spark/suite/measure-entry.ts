import { groupBy } from '../../../core/group-by.js';
import { StorageLevel } from '../../../core/spark/storage-level.js';
import { checkSameMachine, emptyResults } from '../../measure/matrix/measure.js';
import { type Budget, emptyRun } from '../../measure/matrix/runs.js';
import { type Results, type Run, runKey, type WorkloadSummary } from '../../measure/results.js';
import type { SparkEngine } from '../bench/spark-engine.js';
import type { Conf } from '../launch/user-conf.js';
import { ampleBudget, budgetRuns, smallerBudget } from './entry-runs.js';
import { sampleInOneJvm } from './shared-jvm.js';
import type { SuiteEntry } from './suites.js';
import { profiledLog } from './trial-log.js';

const METHOD_NOTE = 'The samples of one budget and serializer took turns in one warmed-up JVM.';

/** A default event log, or that of a run with the agent. */
export type LogKind = 'plain' | 'profiled';

export interface LogStore {
  has(budget: string, kind: LogKind): boolean;
  save(budget: string, kind: LogKind, log: string): Promise<void>;
  /** The settings that make a run a profiled one. */
  agentConf(usersConf: Conf): Promise<Conf>;
}

export interface EntryStore {
  /** What an interrupted run left. */
  begun: Results | undefined;
  save(results: Results): Promise<void>;
  /** Without it no event log is written. */
  logs?: LogStore;
}

/** A run of each budget that has a plain log and no profiled one yet. */
export function runsToProfile({ runs }: Results, logs: LogStore | undefined): Run[] {
  return groupBy(runs, ({ budget }) => budget)
    .map(([first]) => first)
    .filter(({ budget }) => logs?.has(budget, 'plain') && !logs.has(budget, 'profiled'));
}

function storedBytes({ runs }: Results, deserialized: boolean): number {
  const run = runs.find(
    ({ level }: Run): boolean => StorageLevel[level].useMemory && StorageLevel[level].deserialized === deserialized,
  ) as Run;
  const [sample] = run.samples;
  if (sample === undefined) throw new Error(`${run.workload} did not run on Spark: ${run.error}`);
  return (sample.memoryBytes ?? 0) + (sample.diskBytes ?? 0);
}

/** Measures one entry of the suite, a JVM at a time, and saves after each. */
export async function measureEntry(suiteEntry: SuiteEntry, engine: SparkEngine, store: EntryStore): Promise<Results> {
  const { launcher } = engine;
  const { settings, workspace } = launcher.setup;
  if (store.begun !== undefined) await checkSameMachine(store.begun, engine);
  const { prepared } = await engine.open(suiteEntry.workload);
  const results = store.begun ?? {
    ...(await emptyResults(engine, settings)),
    workloads: [{ ...prepared.summary, name: suiteEntry.name, family: suiteEntry.family }],
    notes: [METHOD_NOTE],
  };
  const summary = results.workloads[0] as WorkloadSummary;
  const measureTogether = async (runs: Run[]): Promise<void> => {
    const [first] = runs as [Run];
    if (results.runs.some((run: Run): boolean => runKey(run) === runKey(first))) return;
    workspace.say(`Measuring ${suiteEntry.name}: ${first.budget} memory, ${first.serializer}, ${first.compression}.`);
    const withLog = store.logs !== undefined && runs.length > 1;
    const { records, log } = await sampleInOneJvm(runs, prepared, launcher, withLog);
    if (log !== undefined) await store.logs?.save(first.budget, 'plain', log);
    summary.cachedRecords ??= records;
    results.runs.push(...runs);
    summary.objectBytes ??= storedBytes(results, true);
    summary.serializedBytes ??= storedBytes(results, false);
    await store.save(results);
  };
  const measureBudget = (budget: Budget): Promise<void> =>
    measureTogether(budgetRuns(prepared.twin, suiteEntry, budget, settings.executors));

  const ample = ampleBudget(suiteEntry);
  await measureBudget(ample);
  const sizes = { objectBytes: summary.objectBytes as number, serializedBytes: summary.serializedBytes as number };
  for (const name of suiteEntry.smallerBudgets) await measureBudget(smallerBudget(name, sizes, settings));
  for (const variant of suiteEntry.otherVariants ?? []) {
    await measureTogether([emptyRun(suiteEntry.name, 'MEMORY_ONLY_SER', ample, settings.executors, variant)]);
  }
  for (const run of runsToProfile(results, store.logs)) {
    workspace.say(`Profiling ${suiteEntry.name}: ${run.budget} memory.`);
    const logs = store.logs as LogStore;
    const agentConf = await logs.agentConf(launcher.setup.conf);
    await logs.save(run.budget, 'profiled', await profiledLog(run, prepared, launcher, agentConf));
  }
  results.complete = true;
  await store.save(results);
  return results;
}
