import type { Batches } from '../memory/batches.js';
import { EngineError } from '../support/errors.js';
import { foldLoop, specialise } from './loops.js';

/** Runs the action's task on some partitions, and gives their results in that order. */
export type RunPartitions<Part> = (partitions: number[]) => Promise<Part[]>;

export interface Action<T = unknown, Part = unknown, Result = unknown> {
  readonly name: string;
  /** Runs on an executor. */
  task(batches: Batches<T>): Part;
  /** Runs on the driver. */
  drive(run: RunPartitions<Part>, partitions: number[]): Promise<Result>;
}

function overAllPartitions<T, Part, Result>(
  name: string,
  task: (batches: Batches<T>) => Part,
  merge: (parts: Part[]) => Result,
): Action<T, Part, Result> {
  return {
    name,
    task,
    drive: async (run, partitions) => merge(await run(partitions)),
  };
}

export function countAction(): Action<unknown, number, number> {
  const count = (batches: Batches<unknown>): number => {
    let total = 0;
    for (const batch of batches) total += batch.length;
    return total;
  };
  const sum = (counts: number[]): number => counts.reduce((total, part) => total + part, 0);
  return overAllPartitions('count', count, sum);
}

function firstRecords<T>(batches: Batches<T>, limit: number): T[] {
  const records: T[] = [];
  for (const batch of batches) {
    for (const record of batch) if (records.push(record) >= limit) return records;
  }
  return records;
}

export function collectAction<T>(): Action<T, T[], T[]> {
  return overAllPartitions(
    'collect',
    (batches) => firstRecords(batches, Number.POSITIVE_INFINITY),
    (parts) => parts.flat(),
  );
}

/** As in Spark, a second try reads up to this many times the partitions read so far. */
const TAKE_GROWTH = 4;

export function takeAction<T>(limit: number): Action<T, T[], T[]> {
  return {
    name: `take(${limit})`,
    task: (batches) => firstRecords(batches, limit),
    async drive(run: RunPartitions<T[]>, partitions: number[]): Promise<T[]> {
      let records: T[] = [];
      for (let read = 0; read < partitions.length && records.length < limit; ) {
        // Half as many again as the rate so far suggests.
        const likely = Math.ceil((1.5 * (limit - records.length) * read) / records.length);
        const more = read === 0 ? 1 : Math.min(likely, read * TAKE_GROWTH);
        records = records.concat((await run(partitions.slice(read, read + more))).flat());
        read += more;
      }
      return records.slice(0, limit);
    },
  };
}

export function reduceAction<T>(combine: (left: T, right: T) => T): Action<T, T[], T> {
  const reducePartition = (batches: Batches<T>): T[] => {
    const loop = specialise(foldLoop<T, T>, combine);
    let total: T[] = [];
    for (const batch of batches) {
      if (total.length > 0) total = [loop(batch, 0, total[0] as T, combine)];
      else if (batch.length > 0) total = [loop(batch, 1, batch[0] as T, combine)];
    }
    return total;
  };
  return overAllPartitions('reduce', reducePartition, (parts) => {
    const totals = parts.flat();
    if (totals.length === 0) throw new EngineError('Cannot reduce an empty RDD. Use aggregate, which has a zero.');
    return totals.reduce((left, right) => combine(left, right));
  });
}

/** `zero` makes a fresh value for each partition, so `add` and `merge` may change their first argument. */
export function aggregateAction<T, U>(
  zero: () => U,
  add: (total: U, record: T) => U,
  merge: (left: U, right: U) => U,
): Action<T, U, U> {
  const aggregatePartition = (batches: Batches<T>): U => {
    const loop = specialise(foldLoop<T, U>, add);
    let total = zero();
    for (const batch of batches) total = loop(batch, 0, total, add);
    return total;
  };
  return overAllPartitions('aggregate', aggregatePartition, (parts) =>
    parts.reduce((left, right) => merge(left, right), zero()),
  );
}
