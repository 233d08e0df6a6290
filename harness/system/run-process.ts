import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, InputError } from '../../core/errors.js';

/** Time for the last output to arrive. A process that left the group can hold the pipes open for ever. */
const DRAIN_MS = 1000;
const KEPT_CHARACTERS = 512_000;
const EXIT_POLL_MS = 20;
const MOST_EXIT_POLLS = 25;

export interface ProcessRequest {
  readonly words: readonly string[];
  readonly cwd?: string | URL;
  readonly env?: NodeJS.ProcessEnv;
  readonly timeoutMs?: number;
  readonly signal?: AbortSignal;
  /** The time between SIGTERM and SIGKILL. Without it, a stop kills at once. */
  readonly graceMs?: number;
  /** Our own drivers halt when their input closes, so they end even if this process is killed. */
  readonly holdsInputOpen?: boolean;
  readonly onStart?: (pid: number) => void;
  readonly onOutput?: (text: string, stream: 'stdout' | 'stderr') => void;
}

export interface ProcessExit {
  /** An exit code, or the name of a signal. */
  ending: number | string;
  timedOut: boolean;
  /** The end of stdout and stderr together. */
  output: string;
}

/** Kills a child that was started as `detached`, and all that it started. */
export function killGroup(child: ChildProcess): void {
  try {
    if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
  } catch {
    // The group has ended already, or this system has no groups.
    child.kill('SIGKILL');
  }
}

/** Executors are not this process's children, so there is no event for their end. One that is dying may still write. */
async function groupEnded(pid: number): Promise<void> {
  for (let poll = 0; poll < MOST_EXIT_POLLS; poll++) {
    try {
      process.kill(-pid, 0);
    } catch {
      return;
    }
    await sleep(EXIT_POLL_MS);
  }
}

export function cannotStart(program: string, error: unknown): InputError {
  return new InputError(
    errorCode(error) === 'E2BIG'
      ? `The command for ${program} is too long for this system. Move long settings into a file, and name it with --properties-file.`
      : `Cannot run ${program} (${errorCode(error)}). Install it, or put it on the PATH.`,
  );
}

/** Runs a program without a shell, and leaves none of its process group behind. Rejects once `signal` is aborted. */
export async function runProcess(request: ProcessRequest): Promise<ProcessExit> {
  const { words, cwd, env, timeoutMs, signal, graceMs, holdsInputOpen, onStart, onOutput } = request;
  const [program = '', ...values] = words;
  signal?.throwIfAborted();
  const exit: ProcessExit = { ending: 0, timedOut: false, output: '' };
  const timers: NodeJS.Timeout[] = [];
  let child: ChildProcess;
  try {
    child = spawn(program, values, {
      cwd,
      env,
      detached: true,
      stdio: [holdsInputOpen ? 'pipe' : 'ignore', 'pipe', 'pipe'],
    });
    await once(child, 'spawn');
  } catch (error) {
    throw cannotStart(program, error);
  }
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream]?.setEncoding('utf8').on('data', (text: string) => {
      onOutput?.(text, stream);
      exit.output += text;
      // Whole lines go, since half a secret would not be recognised.
      if (exit.output.length > 2 * KEPT_CHARACTERS) exit.output = exit.output.slice(-KEPT_CHARACTERS).replace(/.*/, '');
    });
  }
  const stop = (): void => {
    if (graceMs !== undefined) child.kill('SIGTERM');
    timers.push(setTimeout(() => killGroup(child), graceMs));
  };
  const timeOut = (): void => {
    exit.timedOut = true;
    stop();
  };
  if (timeoutMs !== undefined) timers.push(setTimeout(timeOut, timeoutMs));
  signal?.addEventListener('abort', stop);
  child.on('exit', () => {
    killGroup(child);
    for (const stream of [child.stdout, child.stderr]) timers.push(setTimeout(() => stream?.destroy(), DRAIN_MS));
  });
  try {
    onStart?.(child.pid as number);
    const [code, signalName] = await once(child, 'close');
    exit.ending = code ?? signalName;
  } finally {
    killGroup(child);
    timers.forEach(clearTimeout);
    signal?.removeEventListener('abort', stop);
  }
  await groupEnded(child.pid as number);
  signal?.throwIfAborted();
  return exit;
}
