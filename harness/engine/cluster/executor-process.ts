import { type ChildProcess, fork } from 'node:child_process';
import { ExecutorLost } from '../scheduler/backend.js';
import { ExecutorOutOfMemoryError, reviveError } from '../support/errors.js';
import type { Answer, Notice, Request } from './messages.js';

const OUT_OF_MEMORY =
  /heap out of memory|Allocation failed|Fatal JavaScript (OOM|out of memory)|invalid (array length|table size)/i;
/** By way of `harness`, so that it also holds in the bundle of a sample's driver, which lies as deep. */
const EXECUTOR_MAIN = new URL('../../engine/cluster/executor-main.js', import.meta.url);
const KEPT_ERROR_CHARACTERS = 16_384;

interface Waiter {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

/** One executor's operating-system process. Requests are answered in the order in which they are sent. */
export class ExecutorProcess {
  readonly exited: Promise<void>;
  /** Why the process ended, once it has. */
  death: Error | undefined;
  private readonly child: ChildProcess;
  private readonly waiters: Waiter[] = [];
  private errorOutput: string = '';

  constructor(
    readonly name: string,
    private readonly heapBytes: number | undefined,
  ) {
    const heapFlags = heapBytes === undefined ? [] : [`--max-old-space-size=${Math.ceil(heapBytes / 2 ** 20)}`];
    this.child = fork(EXECUTOR_MAIN, {
      // Parsing these certificates can take longer than all the rest of starting, and tasks make no requests.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
      execArgv: heapFlags,
      serialization: 'advanced',
      // Standard output would repeat the program's for each executor. The last pipe is the lifeline.
      stdio: ['ignore', 'ignore', 'pipe', 'ipc', 'pipe'],
    });
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.errorOutput = (this.errorOutput + text).slice(-KEPT_ERROR_CHARACTERS);
    });
    this.child.on('message', (answer: Answer) => {
      const waiter = this.waiters.shift();
      if ('error' in answer) waiter?.reject(reviveError(answer.error));
      else waiter?.resolve(answer.value);
    });
    this.exited = new Promise<string>((resolve) => {
      this.child.on('error', (error) => resolve(error.message));
      this.child.on('close', (code, signal) => resolve(signal ?? `exit code ${code}`));
    }).then((cause) => this.mourn(cause));
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  request<T>(request: Request): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.death) throw this.death;
      this.waiters.push({ resolve, reject });
      this.send({ request });
    });
  }

  notify(notice: Notice): void {
    this.send({ notice });
  }

  kill(): Promise<void> {
    this.child.kill('SIGKILL');
    return this.exited;
  }

  private send(message: object): void {
    // A message to a dying process fails, and the exit that follows says why.
    if (this.child.connected) this.child.send(message, () => {});
  }

  private mourn(cause: string): void {
    if (OUT_OF_MEMORY.test(this.errorOutput)) {
      const heap = this.heapBytes === undefined ? 'heap' : `${Math.ceil(this.heapBytes / 2 ** 20)} MiB heap`;
      this.death = new ExecutorOutOfMemoryError(
        `An executor ran out of its ${heap}. Give it a larger heap, less storage memory or more partitions.`,
      );
    } else {
      const lastError = this.errorOutput.match(/^\w*Error.*$/gm)?.at(-1);
      this.death = new ExecutorLost(lastError ? `${cause}: ${lastError}` : cause);
    }
    for (const waiter of this.waiters.splice(0)) waiter.reject(this.death);
  }
}
