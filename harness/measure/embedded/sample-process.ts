import { fork } from 'node:child_process';
import { InputError } from '../../../core/errors.js';
import { killGroup } from '../../system/run-process.js';
import type { Workspace } from '../matrix/bench.js';
import type { Envelope, PreparedWorkload, PrepareRequest, Response } from './requests.js';

export type ProcessResult<T> = Response<T> | { timedOut: true } | { crashed: string };

/** Where `sample-main.js` lies within an installed package. */
export const SAMPLE_MAIN = 'dist/harness/measure/embedded/sample-main.js';

const PREPARE_TIMEOUT_MS = 3_600_000;

/** Sends one request to a fresh process. By the time this settles, that process has ended and its executors are killed. */
export async function askFreshProcess<T>(
  main: string,
  request: Envelope['request'],
  timeoutMs: number,
  { signal, directory, memoryDirectory }: Workspace,
): Promise<ProcessResult<T>> {
  signal.throwIfAborted();
  // Parsing extra certificates slows every start. `prepare`, where a workload may download its data, keeps them.
  const env = request.kind === 'sample' ? { ...process.env, NODE_EXTRA_CA_CERTS: undefined } : process.env;
  const child = fork(main, { env, detached: true, execArgv: [], stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
  let result: ProcessResult<T> | undefined;
  let errorOutput = '';
  const end = (outcome?: ProcessResult<T>): void => {
    result ??= outcome;
    killGroup(child);
  };
  const abort = (): void => end();
  const timer = setTimeout((): void => end({ timedOut: true }), timeoutMs);
  signal.addEventListener('abort', abort);
  child.stderr?.setEncoding('utf8').on('data', (text: string): void => {
    errorOutput = (errorOutput + text).slice(-16_384);
  });
  child.on('message', (response: Response<T>): void => end(response)).on('exit', abort);
  child.send({ request, orphans: [directory, memoryDirectory] } satisfies Envelope, (): void => {});
  const ending = await new Promise<string>((resolve: (ending: string) => void): void => {
    child.on('error', (error: Error): void => resolve(error.message));
    child.on('close', (code: number | null, killedBy: string | null): void => resolve(killedBy ?? `exit code ${code}`));
  });
  clearTimeout(timer);
  signal.removeEventListener('abort', abort);
  signal.throwIfAborted();
  return result ?? { crashed: errorOutput.match(/^(\w*Error|FATAL ERROR).*$/gm)?.at(-1) ?? ending };
}

/** Has a workload describe itself and write its data. `name` is the user's for it. */
export async function prepareWorkload(
  main: string,
  name: string,
  { workloadPath, setup }: Omit<PrepareRequest, 'kind'>,
  workspace: Workspace,
): Promise<PreparedWorkload> {
  const request = { kind: 'prepare', workloadPath, setup } as const;
  const result = await askFreshProcess<PreparedWorkload>(main, request, PREPARE_TIMEOUT_MS, workspace);
  if ('value' in result) return result.value;
  const cause =
    'error' in result ? result.error : 'crashed' in result ? result.crashed : 'It took over an hour to prepare.';
  throw new InputError(`The workload ${name} cannot be used. ${cause}`);
}
