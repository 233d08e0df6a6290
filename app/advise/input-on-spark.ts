import type { Question } from '../../advisor/inputs/question.js';
import { InputError } from '../../core/errors.js';
import { isSubmitProgram, optionValues, readSubmitOptions } from '../../core/spark/submit-command.js';
import { optionConf } from '../../core/spark/submit-conf.js';
import { withWorkspace } from '../../harness/measure/matrix/workspace.js';
import { type MeasuredInput, measureInputs, type Request } from '../../harness/spark/input-size/measure-inputs.js';
import { findSpark } from '../../harness/spark/installation/installation.js';
import { readMaster } from '../../harness/spark/launch/target-master.js';
import { sayTo } from '../operation.js';
import type { AdviceOptions } from './gather-question.js';
import type { InputOptions, SparkInput } from './input-sources.js';

/** The master of the question describes a cluster. Nothing is submitted to one unless --input-master asks for it. */
const DEFAULT_MASTER = 'local[2]';

export interface SparkJob extends Pick<Request, 'storedAs' | 'formOfTables' | 'cores'> {
  conf: Question['conf'];
}

/** Takes the options of the user's spark-submit line, and never its application. */
export async function measureOnSpark(
  inputs: SparkInput[],
  job: SparkJob,
  options: AdviceOptions & InputOptions,
): Promise<MeasuredInput[]> {
  const { storedAs, formOfTables, cores } = job;
  const { submitCommand = [], inputMaster = DEFAULT_MASTER, signal } = options;
  const say = sayTo(options);
  const reasons = inputs.map(({ reason }: SparkInput): string => reason).join(' ');
  const master = readMaster(inputMaster);
  const spark = await findSpark().catch((error: unknown): never => {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${reasons} ${error.message} Without Spark, give the size with --rdd-size and --size-kind.`);
  });
  const command = readSubmitOptions(submitCommand, submitCommand.findIndex(isSubmitProgram) + 1);
  const request = {
    sources: inputs.map(({ source }: SparkInput): Request['sources'][number] => source),
    conf: { ...optionConf(command), ...job.conf },
    proxyUser: optionValues(command, '--proxy-user').at(-1),
    ...{ storedAs, formOfTables, cores, master },
  };
  say(`${reasons} Measuring a sample with Spark ${spark.version} on ${master.url}.`);
  return withWorkspace(say, signal, (workspace) => measureInputs(spark, request, workspace));
}
