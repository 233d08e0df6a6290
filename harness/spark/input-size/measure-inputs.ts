import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'dot-properties';
import { InputError } from '../../../core/errors.js';
import { packagePath } from '../../../core/package-path.js';
import type { InputEstimate, StoredAs } from '../../../readers/cached-size/index.js';
import { rangeAround, samplingDoubt } from '../../../readers/data-files/sample/input-sample.js';
import type { SparkSource } from '../../../readers/data-files/sample/needs-spark.js';
import type { Workspace } from '../../measure/matrix/bench.js';
import { runProcess } from '../../system/run-process.js';
import type { SparkInstallation } from '../installation/installation.js';
import { causeFromLog } from '../launch/log-cause.js';
import { sandboxEnv, writeProperties } from '../launch/sandbox.js';
import type { Master } from '../launch/target-master.js';
import type { Conf } from '../launch/user-conf.js';
import { explainFailure } from './explain-failure.js';
import { driverJavaOptions, sessionConf } from './session-conf.js';

const TIMEOUT_MINUTES = 20;
/** Judgements: how far the rows outside the sample may differ, and how far Spark's own estimate of objects wanders. */
const DOUBT = { sample: 1.1, objects: 1.05 };

export interface Request {
  sources: SparkSource[];
  storedAs: StoredAs;
  /** Takes the place of `storedAs.form` if any source turns out to have columns. */
  formOfTables: StoredAs['form'];
  /** Of the user's cluster, which decide how Spark splits files there. */
  cores: number;
  conf: Conf;
  master: Master;
  proxyUser?: string;
}

export interface MeasuredInput extends Omit<InputEstimate, 'name' | 'format' | 'fileBytes'> {
  format: string;
  /** Null for a source that is not made of files. */
  fileBytes: number | null;
  sampleRows: number;
}

interface Found extends Omit<MeasuredInput, 'records' | 'objects' | 'serialized'> {
  rows: number;
  /** The count that each partition read suggests by itself; empty where all were read. */
  rowsByPartition: number[];
  objectBytes: number;
  serializedBytes: number;
}

type Answer = { inputs: Found[] } | { refusal: string } | { failure: string };

function scaleUp({ rows, rowsByPartition, objectBytes, serializedBytes, ...found }: Found): MeasuredInput {
  const countDoubt = rowsByPartition.length === 0 ? 1 : samplingDoubt(rowsByPartition);
  const scale = rows / found.sampleRows;
  const doubt = countDoubt * (scale > 1 ? DOUBT.sample : 1);
  return {
    ...found,
    records: rangeAround(rows, countDoubt),
    objects: rangeAround(objectBytes * scale, doubt * DOUBT.objects),
    serialized: rangeAround(serializedBytes * scale, doubt),
  };
}

/** Has one Spark application cache a sample of each source. Settings and paths reach it in private files only. */
export async function measureInputs(
  spark: SparkInstallation,
  { sources, storedAs, formOfTables, cores, conf, master, proxyUser }: Request,
  { directory, signal }: Workspace,
): Promise<MeasuredInput[]> {
  const [requestPath, answerPath] = [join(directory, 'request.json'), join(directory, 'answer.json')];
  const request = { sources, form: storedAs.form, formOfTables, cores, parent: process.pid };
  writeFileSync(requestPath, JSON.stringify(request), { mode: 0o600 });
  const properties = writeProperties(spark, sessionConf(conf, storedAs, master, directory), directory);
  const env = sandboxEnv(spark, master, directory);
  const { timedOut, output: log } = await runProcess({
    holdsInputOpen: true,
    words: [
      spark.submit,
      ...['--properties-file', properties],
      ...(proxyUser === undefined ? [] : ['--proxy-user', proxyUser]),
      ...[packagePath('harness/spark/input-size/python/measure_input.py'), requestPath, answerPath],
    ],
    // Relative paths in the settings, and a local metastore, are found from here.
    cwd: process.cwd(),
    env: {
      ...env,
      SPARK_REMOTE: undefined,
      JAVA_TOOL_OPTIONS: [...driverJavaOptions(conf, storedAs, directory), env.JAVA_TOOL_OPTIONS].join(' '),
    },
    timeoutMs: TIMEOUT_MINUTES * 60_000,
    signal,
  });
  if (timedOut) {
    throw new Error(
      `Spark did not finish the sample in ${TIMEOUT_MINUTES} minutes. Name a part of the data, or give --rdd-size.`,
    );
  }
  const answer: Answer = existsSync(answerPath)
    ? JSON.parse(readFileSync(answerPath, 'utf8'))
    : { failure: causeFromLog(log.replace(/^Picked up JAVA_TOOL_OPTIONS.*/gm, '')).message };
  if ('inputs' in answer) return answer.inputs.map(scaleUp);
  if ('refusal' in answer) throw new InputError(answer.refusal);
  const written = parse(readFileSync(properties, 'utf8')) as Conf;
  const secretHolders = [conf, written, spark.env, ...sources.map(({ options = {} }) => options)];
  throw new InputError(`Spark could not measure the input: ${explainFailure(answer.failure, secretHolders)}`);
}
