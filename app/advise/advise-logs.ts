import { ADVICE_SCHEMA_VERSION } from '../../advisor/decide/advice.js';
import { resolveClusterShape } from '../../advisor/inputs/cluster-shape.js';
import type { Question } from '../../advisor/inputs/question.js';
import { adviseLog } from '../../advisor/log/advise-log.js';
import type { LogWarning } from '../../advisor/log/findings/log-advice.js';
import { InputError } from '../../core/errors.js';
import { readRun } from '../../readers/event-log/history/read-run.js';
import { findLogs, type LogSource } from '../../readers/event-log/source/index.js';
import type { LogRanking } from '../../reports/log/ranking.js';
import { type AdviceOptions, gatherQuestion } from './gather-question.js';

export interface LogsOptions extends AdviceOptions {
  /** An event log, a folder of them, `-` for standard input, or a History Server's URL. */
  eventLog: string;
  /** Of several logs, keep no datasets and timelines. A folder can hold thousands of logs. */
  findingsOnly?: boolean;
}

export interface LogsAdvice extends LogRanking {
  /** Those that could not be read included. */
  readonly logsFound: number;
}

/** A log gives a count of executors and their size, which would win over the machines of the question. */
function asWhatIf(question: Partial<Question>): Partial<Question> {
  const { workers, cores, heapBytes } = resolveClusterShape({ ...question, sizeBytes: 1 });
  return {
    ...question,
    executors: question.executors ?? workers?.executors,
    ...(workers?.heapBytes === undefined ? {} : { executorMemoryBytes: heapBytes.value }),
    ...(workers?.executorCores === undefined ? {} : { executorCores: cores.value }),
  };
}

function unreadable(name: string, { message }: InputError): LogWarning {
  return { id: 'log-unreadable', message: message.includes(name) ? message : `${name}: ${message}` };
}

/** One log can take minutes to read, so the signal is checked at each chunk. */
function cancellable(source: LogSource, signal: AbortSignal): LogSource {
  return {
    name: source.name,
    async *open(report) {
      for await (const chunk of source.open(report)) {
        signal.throwIfAborted();
        yield chunk;
      }
    },
  };
}

/** Advises on each log at a place. One log that cannot be read does not cost the others their answer. */
export async function adviseLogs(options: LogsOptions): Promise<LogsAdvice> {
  const { eventLog, findingsOnly, signal } = options;
  const whatIf = asWhatIf(await gatherQuestion(options));
  if (whatIf.rulesOnly) {
    throw new InputError(
      "--event-log estimates its savings with the cost model. Drop --rules-only: the JSON has the rules' level too.",
    );
  }
  const warnings: LogWarning[] = [];
  const sources = await findLogs(eventLog, process.env, (path, error) => warnings.push(unreadable(path, error)));
  const dropped = findingsOnly && sources.length > 1 ? { datasets: [], timeline: [] } : {};
  const applications: LogRanking['applications'][number][] = [];
  for (const source of sources) {
    const run = await readRun(signal ? cancellable(source, signal) : source).catch((error: unknown) => {
      if (!(error instanceof InputError) || sources.length === 1) throw error;
      warnings.push(unreadable(source.name, error));
    });
    signal?.throwIfAborted();
    if (run) applications.push({ log: source.name, ...adviseLog(run, whatIf), ...dropped });
  }
  if (applications.length === 0) throw new InputError(warnings.at(-1)?.message);
  applications.sort((left, right) => right.savingSeconds - left.savingSeconds);
  return { schemaVersion: ADVICE_SCHEMA_VERSION, applications, warnings, logsFound: sources.length };
}
