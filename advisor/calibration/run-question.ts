import { median } from 'simple-statistics';
import { localThreads, parseMasterUrl } from '../../core/spark/master.js';
import { StorageLevel } from '../../core/spark/storage-level.js';
import { LEAST_SAFE_HEAP_BYTES, poolBytes } from '../../core/spark/storage-memory.js';
import type { Results, Run, RunSettings, Sample, WorkloadSummary } from '../../harness/measure/results.js';
import type { Question } from '../inputs/question.js';

/** What a results file says of one workload. */
export interface Subject {
  readonly results: Results;
  readonly settings: RunSettings;
  readonly summary: WorkloadSummary;
}

export function medianOf({ samples }: Run, figure: (sample: Sample) => number | null | undefined): number | undefined {
  const values = samples.map(figure).filter((value): value is number => value != null);
  return values.length === 0 ? undefined : median(values);
}

export function seconds(ms: number | undefined): number | undefined {
  return ms === undefined ? undefined : ms / 1000;
}

/** The embedded engine's executors run one task at a time. */
export function coresPerExecutor({ results, settings }: Subject): number {
  const master = settings.spark?.master ?? '';
  const workers = parseMasterUrl(master);
  const workerCores = workers?.kind === 'local-cluster' ? workers.cores : 1;
  return (
    localThreads(master, results.machine.cores ?? 1) ??
    Number(settings.spark?.conf['spark.executor.cores'] ?? workerCores)
  );
}

/** Each serializer and compression has its own size, which a run that stored everything shows. */
function serializedBytes({ results, summary }: Subject, { serializer, compression }: Run): number {
  const whole = results.runs.find(
    (run) =>
      run.workload === summary.name &&
      run.serializer === serializer &&
      run.compression === compression &&
      run.level === 'MEMORY_ONLY_SER' &&
      medianOf(run, (sample) => sample.recomputedPartitions) === 0,
  );
  return (whole && medianOf(whole, (sample) => sample.memoryBytes)) || (summary.serializedBytes as number);
}

/** Spark splits a large file further than it is asked to. With no join, an uncached pass computes each partition once. */
function partitionsOf({ settings }: Subject, uncached: Run): number {
  const computed = medianOf(uncached, (sample) => (sample.shuffleBytes === 0 ? sample.recomputedPartitions : null));
  return Math.max(settings.partitions, Math.round((computed ?? 0) / (settings.passes - 1)));
}

function clusterFlags(subject: Subject, run: Run): Partial<Question> {
  const { executors, spark } = subject.settings;
  const pool = run.storageMemoryBytes / executors;
  // The embedded engine runs on heaps that Spark would refuse.
  let heapBytes = Math.max(LEAST_SAFE_HEAP_BYTES, run.heapBytes ?? 0);
  while (poolBytes(heapBytes, 1) < pool) heapBytes *= 2;
  const cores = coresPerExecutor(subject);
  const offHeapBytes = StorageLevel[run.level].useOffHeap ? Math.floor(pool) : 0;
  const machineBytes = subject.results.machine.memoryBytes;
  return {
    ...(/^local(\[|$)/.test(spark?.master ?? '')
      ? { master: `local[${cores}]`, driverMemoryBytes: heapBytes }
      : { executors, executorCores: cores, executorMemoryBytes: heapBytes }),
    pageCacheBytes: run.coldDisk ? 0 : machineBytes ? Math.max(0, machineBytes / executors - heapBytes) : undefined,
    conf: {
      'spark.memory.fraction': (pool / poolBytes(heapBytes, 1)).toFixed(12),
      'spark.rdd.compress': String(run.compression !== 'none'),
      'spark.memory.offHeap.enabled': String(offHeapBytes > 0),
      'spark.memory.offHeap.size': String(offHeapBytes),
    },
  };
}

/** The flags that describe a run. Its times are those of `uncached`: nothing is taken from a cached pass. */
export function runQuestion(subject: Subject, run: Run, uncached: Run): Question {
  const { results, summary } = subject;
  const storedBytes = serializedBytes(subject, run);
  return {
    sizeBytes: summary.api === 'python' ? storedBytes : (summary.objectBytes as number),
    serializedSizeBytes: storedBytes,
    records: summary.cachedRecords || summary.size || undefined,
    partitions: partitionsOf(subject, uncached),
    recomputeSeconds: seconds(medianOf(uncached, (sample) => sample.reusePassMs)),
    buildSeconds: seconds(medianOf(uncached, (sample) => sample.buildMs)),
    api: summary.api === 'dataframe' ? 'dataframe' : 'rdd',
    language: summary.api === 'python' ? 'python' : 'java',
    serializer: run.serializer === 'java' ? 'java' : 'kryo',
    sparkVersion: results.machine.sparkVersion,
    ...clusterFlags(subject, run),
  };
}
