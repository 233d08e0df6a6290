import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { removeTree } from '../../core/remove-tree.js';
import { type Cluster, LEVEL_NAMES, type LevelName, runOnCluster, SERIALIZERS } from '../../harness/engine/index.js';
import { draw } from '../../workloads/support/random.js';
import { expectedAnswer } from './expected.js';
import { type FaultArgument, ROWS } from './program.js';

export interface Trial {
  level: LevelName;
  executorsLost: number;
  filesDamaged: number;
  /** The damage that the engine ran into, and warned of. */
  damageMet: number;
  /** Empty if the answer was right and nothing was left behind. */
  problems: string[];
}

type Pick = (limit: number) => number;

function filesUnder(directory: string): string[] {
  if (!existsSync(directory)) return [];
  const paths = readdirSync(directory, { recursive: true, encoding: 'utf8' }).map((name) => join(directory, name));
  return paths.filter((path) => statSync(path).isFile() && statSync(path).size > 0).sort();
}

function damage(path: string, pick: Pick): void {
  const bytes = readFileSync(path);
  const position = pick(bytes.length);
  const kind = pick(3);
  if (kind === 0) rmSync(path);
  else if (kind === 1) truncateSync(path, position);
  else writeFileSync(path, bytes.fill((bytes[position] as number) ^ (1 << pick(8)), position, position + 1));
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function leftovers(directory: string, cluster: Cluster | undefined): string[] {
  const pids = readdirSync(directory)
    .filter((name) => name.startsWith('pid-'))
    .map((name) => Number(name.slice('pid-'.length)));
  return [
    ...pids.filter((pid) => pid !== process.pid && isAlive(pid)).map((pid) => `process ${pid} is left`),
    ...Object.values(cluster?.scratch ?? {})
      .filter(existsSync)
      .map((path: string) => `${path} is left`),
  ];
}

/** One run with real processes. The seed fixes its level, its settings and its faults, though not their exact moments. */
export async function faultTrial(seed: number): Promise<Trial> {
  let draws = 0;
  const pick: Pick = (limit: number): number => draw(seed, draws++, 7, limit);
  const choose = <T>(choices: readonly T[]): T => choices[pick(choices.length)] as T;
  const someRecords = (): number[] => (pick(3) === 0 ? [pick(ROWS)] : []);
  const level = LEVEL_NAMES[seed % LEVEL_NAMES.length] as LevelName;
  const directory = mkdtempSync(join(tmpdir(), 'fault-trial-'));
  const fatalRecords = { whileComputing: someRecords(), whileShuffling: someRecords() };
  const argument: FaultArgument = { seed, level, directory, checkpoint: pick(4) === 0, fatalRecords };
  const executors = level === 'DISK_ONLY_3' ? 3 : 2;
  const memoryBytes = choose([0, 40_000, 150_000, 8_000_000]);
  const trial: Trial = { level, executorsLost: 0, filesDamaged: 0, damageMet: 0, problems: [] };
  let cluster: Cluster | undefined;
  let timer: NodeJS.Timeout | undefined;

  const disturb = async (running: Cluster): Promise<void> => {
    for (const path of [...filesUnder(running.scratch.local), ...filesUnder(running.scratch.shared)]) {
      if (pick(8) > 0) continue;
      damage(path, pick);
      trial.filesDamaged++;
    }
    const [fault, slot, delayMs] = [pick(12), pick(executors), pick(40)];
    clearTimeout(timer);
    if (fault === 0) await running.kill(slot);
    // These two land wherever the next action has got to.
    if (fault === 1) void running.kill(slot);
    if (fault === 2) timer = setTimeout(() => void running.kill(slot), delayMs);
  };

  try {
    const answer = await runOnCluster(new URL('./program.js', import.meta.url), {
      argument,
      executors,
      memoryBytes,
      unrollBytes: 1000,
      offHeapBytes: memoryBytes,
      offHeapPool: choose(['executor', 'shared'] as const),
      serializer: choose(SERIALIZERS).name,
      compression: choose(['none', 'lz4'] as const),
      supervised: true,
      onStart(started: Cluster): void {
        cluster = started;
      },
      afterAction: () => disturb(cluster as Cluster),
      onWarning(message: string): void {
        if (/corrupt|cut short|missing/.test(message)) trial.damageMet++;
      },
    });
    if (!isDeepStrictEqual(answer, expectedAnswer(seed))) trial.problems.push('the answer is wrong');
  } catch (error) {
    trial.problems.push(`it failed: ${error}`);
  }
  clearTimeout(timer);
  trial.executorsLost = cluster?.counters.executorsLost ?? 0;
  trial.problems.push(...leftovers(directory, cluster));
  removeTree(directory);
  return trial;
}
