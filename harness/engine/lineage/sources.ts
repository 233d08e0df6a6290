import { type Batches, batchRange, toBatches } from '../memory/batches.js';
import type { Operator } from './node.js';

/** Where part `index` starts when `total` things are cut into `parts` even parts. */
export function splitPoint(total: number, parts: number, index: number): number {
  return Math.floor((total * index) / parts);
}

/** A source of `total` records in even partitions. `slice` makes those between two positions. */
function slicedOperator<T>(
  names: Pick<Operator<T>, 'name' | 'detail'>,
  total: number,
  partitions: number,
  slice: (from: number, to: number) => T[],
): Operator<T> {
  const start = (partition: number): number => splitPoint(total, partitions, partition);
  return { ...names, partitions, parents: [], compute: (index) => batchRange(start(index), start(index + 1), slice) };
}

export function parallelizeOperator<T>(records: readonly T[], partitions: number): Operator<T> {
  const names = { name: 'parallelize', detail: `${records.length} records` };
  return slicedOperator(names, records.length, partitions, (from, to) => records.slice(from, to));
}

export function generateOperator<T>(partitions: number, generate: (partition: number) => Iterable<T>): Operator<T> {
  return {
    name: 'generate',
    detail: String(generate),
    partitions,
    parents: [],
    compute: (partition: number): Batches<T> => toBatches(generate(partition)),
  };
}

function integersBetween(from: number, to: number): number[] {
  const integers = new Array<number>(to - from);
  for (let value = from; value < to; value++) integers[value - from] = value;
  return integers;
}

export function rangeOperator(count: number, partitions: number): Operator<number> {
  return slicedOperator({ name: 'range', detail: String(count) }, count, partitions, integersBetween);
}
