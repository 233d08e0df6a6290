import { mean } from 'simple-statistics';
import { InputError } from '../../../core/errors.js';
import type { SparkConf } from '../../../core/spark/settings.js';
import { booleanSetting, countSetting, fractionSetting, sizeSetting } from '../../../core/spark/settings.js';
import {
  DEFAULT_MEMORY_FRACTION,
  LEAST_SAFE_HEAP_BYTES,
  poolBytes,
  RESERVED_BYTES,
} from '../../../core/spark/storage-memory.js';
import { MIB } from '../../../core/units.js';
import type { ApplicationRun, LoggedExecutor } from '../../../readers/event-log/history/application-run.js';
import type { Question } from '../../inputs/question.js';
import { DEFAULTS, LIMITS } from '../../inputs/thresholds.js';

export interface LoggedCluster {
  /** The flags that describe it. */
  readonly question: Partial<Question>;
  /** All executors together. Null where the log names none. */
  readonly poolBytes: number | null;
  readonly taskSlots: number;
}

/** Spark ran with the setting, so one that we cannot read is no reason to refuse its log. */
function lenient<Value>(read: () => Value | undefined): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The driver's pool counts only in local mode. */
function executorsAt({ executors }: ApplicationRun, ms: number): LoggedExecutor[] {
  const withPool = executors.filter((executor) => executor.poolBytes > 0);
  const workers = withPool.filter(({ id }) => id !== 'driver');
  const alive = workers.filter(({ addedMs, removedMs }) => addedMs <= ms && (removedMs ?? ms) >= ms);
  return alive.length > 0 ? alive : workers.length > 0 ? workers : withPool;
}

/** The executors at the moment when there were the most. */
export function largestCluster(run: ApplicationRun): LoggedExecutor[] {
  type Edge = readonly [ms: number, step: number];
  const edges = run.executors
    .filter(({ id, poolBytes }) => id !== 'driver' && poolBytes > 0)
    .flatMap(({ addedMs, removedMs }): Edge[] => [
      [addedMs, 1],
      [removedMs ?? Number.MAX_VALUE, -1],
    ])
    .sort((left, right) => left[0] - right[0]);
  let [alive, most, peakMs] = [0, 0, 0];
  for (const [ms, step] of edges) {
    alive += step;
    if (alive > most) [most, peakMs] = [alive, ms];
  }
  return executorsAt(run, peakMs);
}

function jobFlags({ settings, sparkVersion, javaVersion }: ApplicationRun): Partial<Question> & { conf: SparkConf } {
  const compresses = lenient((): boolean | undefined => booleanSetting(settings, 'spark.rdd.compress'));
  const serializer = settings['spark.serializer'];
  const [major = 0, minor = 0] = (sparkVersion ?? '').split('.').map((part) => Number.parseInt(part, 10));
  return {
    // The pool is taken from the log, so the memory model of Spark 1 does not matter.
    sparkVersion: sparkVersion === null || major > 9 ? undefined : major < 2 ? '2.0' : `${major}.${minor}`,
    javaVersion: javaVersion === null ? undefined : Math.max(8, javaVersion),
    serializer: serializer === undefined || serializer.endsWith('JavaSerializer') ? 'java' : 'kryo',
    conf: compresses === undefined ? {} : { 'spark.rdd.compress': String(compresses) },
  };
}

/** The cluster as it stood at one moment. Executors of different sizes are taken at their mean. */
export function clusterAt(run: ApplicationRun, ms: number): LoggedCluster {
  const executors = executorsAt(run, ms).slice(0, LIMITS.executors);
  const job = jobFlags(run);
  if (executors.length === 0)
    return {
      question: { ...job, executors: DEFAULTS.executors },
      poolBytes: null,
      taskSlots: DEFAULTS.executors * DEFAULTS.cores,
    };
  const { settings } = run;
  const isLocal = executors[0]?.id === 'driver';
  const average = (figure: (executor: LoggedExecutor) => number): number => Math.round(mean(executors.map(figure)));
  const pool = Math.min(
    LIMITS.heapBytes / 2,
    average((executor: LoggedExecutor): number => executor.poolBytes),
  );
  const offHeapBytes = average((executor: LoggedExecutor): number => executor.offHeapPoolBytes);
  const setCores = lenient((): number | undefined => countSetting(settings, 'spark.executor.cores', LIMITS.cores));
  const taskCpus = lenient((): number | undefined => countSetting(settings, 'spark.task.cpus', LIMITS.cores)) ?? 1;
  const cores = Math.min(
    LIMITS.cores,
    average((executor: LoggedExecutor): number => executor.cores ?? setCores ?? 1),
  );
  const slots = Math.max(1, Math.floor(cores / taskCpus));
  const fraction =
    lenient((): number | undefined => fractionSetting(settings, 'spark.memory.fraction')) || DEFAULT_MEMORY_FRACTION;
  const setHeap = lenient((): number | undefined =>
    sizeSetting(settings, isLocal ? 'spark.driver.memory' : 'spark.executor.memory', 'm'),
  );
  // A heap that could not have given this pool was overridden elsewhere.
  const heap =
    setHeap !== undefined && poolBytes(setHeap, 1) >= pool
      ? setHeap
      : Math.ceil((pool / fraction + RESERVED_BYTES) / MIB) * MIB;
  const heapBytes = Math.min(LIMITS.heapBytes, Math.max(LEAST_SAFE_HEAP_BYTES, heap));
  const offHeap: SparkConf =
    offHeapBytes > 0
      ? { 'spark.memory.offHeap.enabled': 'true', 'spark.memory.offHeap.size': String(offHeapBytes) }
      : {};
  return {
    question: {
      ...job,
      ...(isLocal
        ? { master: `local[${slots}]`, driverMemoryBytes: heapBytes }
        : { executors: executors.length, executorCores: slots, executorMemoryBytes: heapBytes }),
      poolBytes: Math.max(1, pool),
      conf: { ...job.conf, ...offHeap, 'spark.memory.fraction': Math.max(fraction, 0.001).toFixed(3) },
    },
    poolBytes: pool * executors.length,
    taskSlots: slots * executors.length,
  };
}
