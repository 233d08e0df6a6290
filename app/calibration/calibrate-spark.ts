import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Count } from '../../core/parse-values.js';
import { AS_WRITTEN } from '../../core/spark/cache-plan.js';
import { LEVEL_NAMES } from '../../core/spark/storage-level.js';
import { agentJar } from '../../harness/job/agent/agent-jar.js';
import { agentConf } from '../../harness/job/agent/agent-options.js';
import type { Workspace } from '../../harness/measure/matrix/bench.js';
import type { Results, RunSettings } from '../../harness/measure/results.js';
import { readResults, writeResults } from '../../harness/measure/results-file.js';
import type { SparkEngine } from '../../harness/spark/bench/spark-engine.js';
import {
  type EntryStore,
  type LogKind,
  type LogStore,
  measureEntry,
  runsToProfile,
} from '../../harness/spark/suite/measure-entry.js';
import type { SuiteEntry } from '../../harness/spark/suite/suites.js';
import { writeFileAtomic } from '../../harness/system/write-atomic.js';
import { withSparkEngine } from '../measure/engines.js';
import type { SparkOptions } from '../measure/spark-settings.js';
import { readSparkSettings } from '../measure/spark-settings.js';

const LEAST_PARTITIONS = 8;
const PARTITIONS_PER_EXECUTOR = 4;
const JVM_TIMEOUT = '30m';

export type SuiteCluster = Pick<SparkOptions, 'master' | 'dataDir' | 'conf' | 'installSpark'> & { executors?: Count };

export interface SuiteOptions {
  cluster: SuiteCluster;
  out: string;
  resumes: boolean;
  withLogs: boolean;
}

export function logFileName(workload: string, budget: string, kind: LogKind): string {
  return `${workload}.${budget}${kind === 'profiled' ? '.profiled' : ''}.log.gz`;
}

function logStore(out: string, workload: string, { say }: Workspace): LogStore {
  const path = (budget: string, kind: LogKind): string => join(out, logFileName(workload, budget, kind));
  return {
    has: (budget, kind) => existsSync(path(budget, kind)),
    save: (budget, kind, log) => writeFileAtomic(path(budget, kind), gzipSync(log)),
    agentConf: async (usersConf) =>
      agentConf({ jar: await agentJar(say), plan: AS_WRITTEN, profiles: true }, usersConf),
  };
}

function entrySettings(suiteEntry: SuiteEntry, cluster: SuiteCluster): RunSettings {
  const given = { ...cluster, preset: undefined, workload: [suiteEntry.workload], timeout: JVM_TIMEOUT };
  const executors = cluster.master === undefined && suiteEntry.executors ? suiteEntry.executors : cluster.executors;
  // With no replicated level among them, the default is one executor.
  const settings = readSparkSettings({ ...given, executors, levels: ['NONE'], serializer: ['kryo'] });
  return {
    ...settings,
    size: suiteEntry.size * settings.executors,
    partitions: Math.max(LEAST_PARTITIONS, PARTITIONS_PER_EXECUTOR * settings.executors),
    passes: suiteEntry.passes,
    samples: suiteEntry.samples,
    levels: [...LEVEL_NAMES],
    memory: ['ample', ...suiteEntry.smallerBudgets],
  };
}

/** Measures each case into a results file of its own. */
export async function measureSparkSuite(
  suite: readonly SuiteEntry[],
  { cluster, out, resumes, withLogs }: SuiteOptions,
  workspace: Workspace,
): Promise<Results[]> {
  const measured: Results[] = [];
  for (const suiteEntry of suite) {
    const path = join(out, `${suiteEntry.name}.json`);
    const store: EntryStore = {
      begun: resumes && existsSync(path) ? await readResults(path) : undefined,
      save: (results: Results): Promise<void> => writeResults(path, results),
      logs: withLogs ? logStore(out, suiteEntry.name, workspace) : undefined,
    };
    const measureOn = (engine: SparkEngine): Promise<Results> => measureEntry(suiteEntry, engine, store);
    measured.push(
      store.begun?.complete && runsToProfile(store.begun, store.logs).length === 0
        ? store.begun
        : await withSparkEngine(entrySettings(suiteEntry, cluster), cluster, workspace, measureOn),
    );
  }
  return measured;
}
