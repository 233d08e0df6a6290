import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type LevelName, StorageLevel } from '../../core/spark/storage-level.js';
import type { Context, Pair } from '../../harness/engine/index.js';
import { draw, word } from '../../workloads/support/random.js';

export interface FaultArgument {
  seed: number;
  level: LevelName;
  /** Holds a file for each process that ran the program, and for each kill that has happened. */
  directory: string;
  checkpoint: boolean;
  /** Executors kill themselves on meeting these records: in the first pass, and in the shuffle. */
  fatalRecords: { whileComputing: number[]; whileShuffling: number[] };
}

export interface Row {
  id: number;
  key: string;
  value: number;
}

export interface Answer {
  ids: number[];
  computedInFirstAction: number;
  sums: Pair<string, number>[];
  joined: number;
  dealt: Pair<string, number>[];
  weighted: number;
}

export const ROWS = 3000;
export const WEIGHTS = [3, 5, 7];

export function makeRow(seed: number, id: number): Row {
  return { id, key: `key-of-some-length-${word(draw(seed, id, 0, 150))}`, value: draw(seed, id, 1, 1000) };
}

function dieOnce(marker: string): void {
  if (existsSync(marker)) return;
  writeFileSync(marker, '');
  process.kill(process.pid, 'SIGKILL');
}

export default async function program(context: Context, argument: FaultArgument): Promise<Answer> {
  const { seed, directory, fatalRecords } = argument;
  const level = StorageLevel[argument.level];
  const add = (left: number, right: number): number => left + right;
  writeFileSync(join(directory, `pid-${process.pid}`), '');
  context.setCheckpointDir(join(directory, 'checkpoints'));
  const weights = await context.broadcast(WEIGHTS);
  const computed = context.accumulator();
  const rows = context
    .range(ROWS, 6)
    .map((id): Row => {
      if (fatalRecords.whileComputing.includes(id)) dieOnce(join(directory, `killed-computing-${id}`));
      computed.add(1);
      return makeRow(seed, id);
    })
    .persist(level);
  const pairs = rows.map(({ id, key, value }): Pair<string, number> => {
    if (fatalRecords.whileShuffling.includes(id)) dieOnce(join(directory, `killed-shuffling-${id}`));
    return [key, value];
  });
  const sums = pairs.reduceByKey(add, 4).persist(level);
  if (argument.checkpoint) sums.checkpoint();

  const ids = await rows.map((row) => row.id).collect();
  const computedInFirstAction = computed.value;
  return {
    ids,
    computedInFirstAction,
    sums: (await sums.collect()).sort(),
    joined: await sums.join(pairs, 4).aggregate(0, (total, [, [sum, value]]) => total + sum * value, add),
    dealt: (await sums.repartition(3).collect()).sort(),
    weighted: await rows.aggregate(
      0,
      (total, { id, value }) => total + value * (weights.value[id % WEIGHTS.length] as number),
      add,
    ),
  };
}
