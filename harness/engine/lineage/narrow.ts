import { requirePartitions } from '../config/options.js';
import { type Batch, type Batches, BatchSizer, batchRange, toBatches, toRecords } from '../memory/batches.js';
import { filterLoop, mapLoop, specialise } from './loops.js';
import type { LineageNode, NarrowDependency, Operator, TaskContext } from './node.js';

function oneToOne<T, U>(
  name: string,
  parent: LineageNode<T>,
  userFunction: unknown,
  transform: (input: Batches<T>, partition: number) => Batches<U>,
): Operator<U> {
  return {
    name,
    detail: String(userFunction),
    partitions: parent.operator.partitions,
    parents: [{ parent, offset: 0 }],
    unordered: parent.operator.unordered,
    compute: (partition, task) => transform(task.read(parent, partition), partition),
  };
}

export function mapOperator<T, U>(parent: LineageNode<T>, transform: (record: T) => U): Operator<U> {
  return oneToOne('map', parent, transform, function* (input: Batches<T>): Batches<U> {
    const loop = specialise(mapLoop<T, U>, transform);
    const sizer = new BatchSizer();
    for (const batch of input) {
      yield* batchRange(0, batch.length, (from, to) => loop(batch, from, to, transform), sizer);
    }
  });
}

export function filterOperator<T>(parent: LineageNode<T>, keep: (record: T) => unknown): Operator<T> {
  const operator = oneToOne('filter', parent, keep, function* (input: Batches<T>): Batches<T> {
    const loop = specialise(filterLoop<T>, keep);
    let kept: T[] = [];
    for (const batch of input) {
      loop(batch, keep, kept);
      // Survivors gather over batches: a selective filter would otherwise store a few records a frame.
      if (kept.length === 0 || 2 * kept.length < batch.length) continue;
      yield kept;
      kept = [];
    }
    if (kept.length > 0) yield kept;
  });
  return { ...operator, partitionedByKey: parent.operator.partitionedByKey };
}

export function flatMapOperator<T, U>(parent: LineageNode<T>, expand: (record: T) => Iterable<U>): Operator<U> {
  return oneToOne('flatMap', parent, expand, function* (input: Batches<T>): Batches<U> {
    const sizer = new BatchSizer();
    let results: U[] = [];
    for (const batch of input) {
      for (const record of batch) {
        for (const result of expand(record)) {
          if (results.push(result) < sizer.length) continue;
          yield sizer.observe(results);
          results = [];
        }
      }
    }
    if (results.length > 0) yield results;
  });
}

export function mapPartitionsOperator<T, U>(
  parent: LineageNode<T>,
  transform: (records: Iterable<T>, partition: number) => Iterable<U>,
): Operator<U> {
  return oneToOne('mapPartitions', parent, transform, (input, partition) =>
    toBatches(transform(toRecords(input), partition)),
  );
}

export function unionOperator<T>(nodes: LineageNode<T>[]): Operator<T> {
  let partitions = 0;
  const parents = nodes.map((parent) => {
    partitions += parent.operator.partitions;
    return { parent, offset: partitions - parent.operator.partitions };
  });
  return {
    name: 'union',
    detail: '',
    partitions: requirePartitions(partitions),
    parents,
    unordered: nodes.some((node) => node.operator.unordered === true),
    compute(partition: number, task: TaskContext): Iterable<Batch<T>> {
      const owner = parents.findLast(({ offset }) => offset <= partition);
      const { parent, offset } = owner as NarrowDependency;
      return task.read(parent as LineageNode<T>, partition - offset);
    },
  };
}
