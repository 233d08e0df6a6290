import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { Context } from '../api/context.js';
import { Session } from '../api/session.js';
import { type EngineSettings, resolveSettings } from '../config/options.js';
import { nameScratch, removeScratch, type Scratch } from '../config/scratch.js';
import { DEFAULT_SERIALIZER, loadSerializer } from '../config/serializer-registry.js';
import { ExecutorLost } from '../scheduler/backend.js';
import type { BlockCopy } from '../scheduler/block-directory.js';
import { Driver, type DriverHooks } from '../scheduler/driver.js';
import { decodeValue, encodeValue } from '../serializers/v8.js';
import type { Counters } from '../support/counters.js';
import { EngineError, requireCount } from '../support/errors.js';
import type { ExecutorProcess } from './executor-process.js';
import { ProcessBackend } from './process-backend.js';
import { divergence, loadProgram } from './program.js';

export const MAX_EXECUTORS = 64;

export interface ClusterOptions extends Partial<EngineSettings>, DriverHooks {
  executors?: number;
  /** The cap on each executor's heap. */
  heapBytes?: number;
  /** `columnar`, `msgpackr`, `v8`, or the absolute path of a module that exports your own. */
  serializer?: string;
  /** Says that the caller kills this process's group when it dies, which spares each executor a watchdog thread. */
  supervised?: boolean;
  /** The program's second argument. */
  argument?: unknown;
  /** A module whose default export is an `ExecutorPlugin`. */
  plugin?: string | URL;
  /** Awaited when the executors are up, before the program starts. */
  onStart?(cluster: Cluster): void | Promise<void>;
  /** Awaited after the program, while the executors still hold their blocks. */
  onFinish?(cluster: Cluster): void | Promise<void>;
}

function toPath(module: string | URL): string {
  return module instanceof URL || module.startsWith('file:') ? fileURLToPath(module) : resolve(module);
}

/** A running cluster, for those who observe or disturb it. Use it only while no action runs. */
export class Cluster {
  /** @internal */
  constructor(
    private readonly backend: ProcessBackend,
    private readonly driver: Driver,
    readonly scratch: Scratch,
  ) {}

  get pids(): (number | undefined)[] {
    return this.backend.processes.map((executor) => executor.pid);
  }

  get counters(): Counters {
    return { ...this.driver.scheduler.executors.counters };
  }

  get blocks(): BlockCopy[] {
    return this.driver.scheduler.executors.directory.all();
  }

  askPlugin<T>(slot: number, question: unknown): Promise<T> {
    return this.backend.processIn(slot).request({ kind: 'plugin', question });
  }

  /** Sends SIGKILL, and waits for the process to end. */
  kill(slot: number): Promise<void> {
    return this.backend.processIn(slot).kill();
  }

  /** Kills every executor for good. The program's next action fails. */
  stop(): Promise<void> {
    return this.backend.stop();
  }

  /** Replaces lost executors now, rather than at the next action. */
  recover(): Promise<void> {
    return this.driver.scheduler.executors.recover();
  }
}

async function assertSameResult(executor: ExecutorProcess, result: unknown): Promise<void> {
  let theirs: Uint8Array;
  try {
    theirs = await executor.request({ kind: 'finish' });
  } catch (error) {
    if (error instanceof ExecutorLost) return;
    throw error;
  }
  if (isDeepStrictEqual(decodeValue(theirs), result)) return;
  throw divergence('The program returned one value on the driver and another on an executor.');
}

/**
 * Runs a module's default export with executors as processes, and returns its result. Every executor
 * runs the module too and is handed each action's result, so closures need not be serialized.
 */
export async function runOnCluster<Result = unknown>(
  module: string | URL,
  options: ClusterOptions = {},
): Promise<Result> {
  const slots = requireCount('executors', options.executors ?? 2);
  if (slots > MAX_EXECUTORS)
    throw new EngineError(`${slots} executors is past the limit of ${MAX_EXECUTORS}. Use fewer.`);
  if (options.heapBytes !== undefined) requireCount('heapBytes', options.heapBytes, 16 * 2 ** 20);
  const settings = resolveSettings(options, slots);
  const scratch = nameScratch(settings);
  const { serializer = DEFAULT_SERIALIZER, supervised = false, plugin } = options;
  const programPath = toPath(module);
  const argument = encodeValue(options.argument);
  const setup = {
    settings,
    scratch,
    serializer,
    programPath,
    argument,
    supervised,
    pluginPath: plugin && toPath(plugin),
  };

  const backend = new ProcessBackend(slots, setup, options.heapBytes);
  try {
    const [program, { name }] = await Promise.all([
      loadProgram(programPath),
      loadSerializer(serializer),
      backend.start(),
    ]);
    const driver = new Driver(backend, settings, name, options);
    const cluster = new Cluster(backend, driver, scratch);
    await options.onStart?.(cluster);
    const result = await program(new Context(new Session(settings, scratch, driver)), decodeValue(argument));
    await driver.close();
    await Promise.all(backend.processes.map((executor) => assertSameResult(executor, result)));
    await options.onFinish?.(cluster);
    return result as Result;
  } finally {
    await backend.stop();
    removeScratch(scratch);
  }
}
