import { taskSlots } from '../cost/work.js';
import type { Question } from '../inputs/question.js';
import { type ResolvedInputs, resolveInputs, withCompression } from '../inputs/resolved-inputs.js';
import { LIMITS } from '../inputs/thresholds.js';

/** The flag of each field that a log gives too. */
const FLAGS: Partial<Record<keyof Question, string>> = {
  sizeBytes: '--rdd-size',
  serializedSizeBytes: '--serialized-size',
  records: '--records',
  partitions: '--partitions',
  actions: '--actions',
  serializer: '--serializer',
  master: '--master',
  executors: '--executors',
  executorMemoryBytes: '--executor-memory',
  driverMemoryBytes: '--driver-memory',
  executorCores: '--executor-cores',
  sparkVersion: '--spark-version',
  javaVersion: '--java-version',
  conf: '--conf',
};

/** A flag wins over a setting, so a setting of the user's must displace the field that the log filled. */
const FIELD_OF_SETTING: Readonly<Record<string, keyof Question>> = {
  'spark.master': 'master',
  'spark.serializer': 'serializer',
  'spark.executor.instances': 'executors',
  'spark.executor.cores': 'executorCores',
  'spark.executor.memory': 'executorMemoryBytes',
  'spark.driver.memory': 'driverMemoryBytes',
};

/** In local mode the driver is the executor, so a question about executors is one about it, or about a cluster like it. */
function forLocalRun(logged: Question, asked: Partial<Question>): [Question, Partial<Question>] {
  if (logged.master === undefined) return [logged, asked];
  const { master, driverMemoryBytes, ...rest } = logged;
  const isCluster = asked.executors !== undefined || (asked.master !== undefined && !asked.master.startsWith('local'));
  if (isCluster)
    return [{ ...rest, executorMemoryBytes: driverMemoryBytes, executorCores: Number(/\d+/.exec(master)) }, asked];
  const { executorMemoryBytes, executorCores, ...others } = asked;
  const memory = executorMemoryBytes === undefined ? {} : { driverMemoryBytes: executorMemoryBytes };
  return [
    logged,
    { ...memory, ...(executorCores === undefined ? {} : { master: `local[${executorCores}]` }), ...others },
  ];
}

/** The logged question with the user's flags on top. `changes` has no undefined field. */
export function whatIfQuestion(asLogged: Question, changes: Partial<Question>): Question {
  const [logged, asked] = forLocalRun(asLogged, changes);
  const displaced = Object.keys(asked.conf ?? {}).flatMap((key): [string, undefined][] =>
    Object.hasOwn(FIELD_OF_SETTING, key) ? [[FIELD_OF_SETTING[key] as string, undefined]] : [],
  );
  const givenFlags = Object.keys(asked).map((field): string | undefined => FLAGS[field as keyof Question]);
  const merged: Question = {
    ...logged,
    ...Object.fromEntries(displaced),
    ...(asked.sizeBytes === undefined ? {} : { estimated: undefined, records: undefined }),
    ...asked,
    conf: { ...logged.conf, ...asked.conf },
    measuredFlags: logged.measuredFlags?.filter((flag) => !givenFlags.includes(flag)),
  };
  const [before, after] = [resolveInputs(asLogged), resolveInputs(merged)];
  const isSamePool =
    after.cluster.heapBytes.value === before.cluster.heapBytes.value &&
    after.cluster.memoryFraction.value === before.cluster.memoryFraction.value;
  const waves = (inputs: ResolvedInputs): number =>
    Math.ceil(inputs.partitions.value / taskSlots(inputs)) / inputs.partitions.value;
  const growth = asked.sizeBytes === undefined ? 1 : after.size.objects.typical / before.size.objects.typical;
  const scaled = (seconds: number | undefined): number | undefined =>
    seconds && Math.min(LIMITS.recomputeSeconds, (seconds * growth * waves(after)) / waves(before));
  return {
    ...merged,
    poolBytes: isSamePool ? merged.poolBytes : undefined,
    otherCachedBytes: ((merged.otherCachedBytes ?? 0) * before.cluster.executors.value) / after.cluster.executors.value,
    estimated: merged.estimated && {
      ...withCompression(before, after.job.compresses).size,
      records: merged.estimated.records,
    },
    timeSplits: (asked.recomputeSeconds ?? asked.buildSeconds) === undefined ? logged.timeSplits : undefined,
    recomputeSeconds: asked.recomputeSeconds ?? scaled(logged.recomputeSeconds),
    buildSeconds:
      asked.buildSeconds ?? (asked.recomputeSeconds === undefined ? scaled(logged.buildSeconds) : undefined),
  };
}
