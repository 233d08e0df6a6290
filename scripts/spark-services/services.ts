import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { inWorkspace } from '../../benchmarks/support/workspace.js';
import { packagePath } from '../../core/package-path.js';
import type { Workspace } from '../../harness/measure/matrix/bench.js';
import { findSpark, type SparkInstallation } from '../../harness/spark/installation/installation.js';
import { causeFromLog } from '../../harness/spark/launch/log-cause.js';
import { sandboxEnv } from '../../harness/spark/launch/sandbox.js';
import { readMaster } from '../../harness/spark/launch/target-master.js';
import { killGroup } from '../../harness/system/run-process.js';

const START_TIMEOUT_MS = 180_000;

/** Servers on loopback that last as long as one script. */
export class Services {
  private readonly children: ChildProcess[] = [];

  constructor(
    readonly spark: SparkInstallation,
    readonly workspace: Workspace,
  ) {}

  /** Waits until the server prints a match of `ready`, and returns its first group. */
  start([program = '', ...values]: string[], ready: RegExp): Promise<string> {
    const { directory, signal } = this.workspace;
    signal.throwIfAborted();
    const env = sandboxEnv(this.spark, readMaster('local'), directory);
    const child = spawn(program, values, { cwd: directory, env, detached: true });
    this.children.push(child);
    return new Promise((resolve, reject) => {
      let log: string | undefined = '';
      const read = (text: string): void => {
        if (log === undefined) return;
        log += text;
        const match = ready.exec(log);
        if (match === null) return;
        log = undefined;
        resolve(match[1] ?? '');
      };
      const fail = (): void => reject(new Error(`A server did not start: ${causeFromLog(log ?? '').message}`));
      for (const output of [child.stdout, child.stderr]) output.setEncoding('utf8').on('data', read);
      child.on('error', reject).on('close', fail);
      setTimeout(fail, START_TIMEOUT_MS).unref();
      signal.addEventListener('abort', (): void => reject(signal.reason));
    });
  }

  /** The servers outlive it even after Ctrl-C, since it needs them to clean up. */
  async runBench(flags: string[]): Promise<void> {
    const { signal } = this.workspace;
    signal.throwIfAborted();
    const words = ['run', '--engine', 'spark', ...flags];
    const bench = spawn(process.execPath, [packagePath('dist/cli/storage-bench.js'), ...words], { stdio: 'inherit' });
    signal.addEventListener('abort', (): void => void bench.kill('SIGINT'));
    const [code] = await once(bench, 'close');
    if (code !== 0) throw new Error(`storage-bench ended with exit code ${code}.`);
  }

  async stop(): Promise<void> {
    const running = this.children.filter((child) => child.exitCode === null && child.signalCode === null);
    running.forEach(killGroup);
    await Promise.all(running.map((child) => once(child, 'exit')));
  }
}

export function withServices(work: (services: Services) => Promise<void>): Promise<void> {
  return inWorkspace(async (workspace) => {
    const services = new Services(await findSpark(), workspace);
    try {
      await work(services);
    } finally {
      await services.stop();
    }
  });
}
