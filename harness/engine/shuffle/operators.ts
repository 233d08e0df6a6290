import type { Combiner, LineageNode, Operator, Shuffle, TaskContext } from '../lineage/node.js';
import { type Batches, toBatches, toRecords } from '../memory/batches.js';
import { readSection } from '../storage/frame-file.js';
import { aggregateByKey } from './aggregate.js';
import { type Pair, requirePair } from './combining-map.js';
import { bucketOf, keyIdentity } from './keys.js';
import { ShuffleUnavailable, shuffleInputKey } from './shuffle.js';

/** The operator that reads a shuffle's output. It knows its node by id, which names the files. */
function shuffleReader<T>(name: string, nodeId: number, shuffle: Shuffle, partitions: number): Operator<T> {
  return {
    name,
    detail: String(shuffle.combiner?.add),
    partitions,
    parents: [],
    shuffle,
    // A spill changes the order in which records are written, and depends on the memory free at the time.
    unordered: shuffle.combiner !== undefined || shuffle.parent.operator.unordered,
    *compute(partition: number, task: TaskContext): Batches<T> {
      const sections = task.task.shuffleInput.get(shuffleInputKey(nodeId, partition));
      if (!sections) throw new ShuffleUnavailable(nodeId, undefined, `The shuffle into RDD ${nodeId} is incomplete.`);
      for (const section of sections) {
        const lost = (flaw: string): Error =>
          new ShuffleUnavailable(nodeId, section.mapPartition, `Shuffle output ${section.label} is ${flaw}.`);
        yield* task.services.codec.batches(readSection(section, task.services.meter, lost)) as Batches<T>;
      }
    },
  };
}

export function partitionByKeyOperator<P>(
  nodeId: number,
  parent: LineageNode,
  partitions: number,
  combiner?: Combiner<unknown, unknown>,
): Operator<P> {
  const route = (record: unknown): number => bucketOf(keyIdentity(requirePair(record)[0]), partitions);
  const shuffle: Shuffle = { parent, combiner, router: () => route };
  return { ...shuffleReader<P>('shuffle', nodeId, shuffle, partitions), partitionedByKey: true };
}

export function repartitionOperator<T>(nodeId: number, parent: LineageNode<T>, partitions: number): Operator<T> {
  const router = (mapPartition: number): ((record: unknown) => number) => {
    // Dealing in turn needs a fixed order: a rerun map task would lose some records and double others.
    if (parent.operator.unordered) return (record) => bucketOf(keyIdentity(record), partitions);
    let dealt = mapPartition;
    return () => dealt++ % partitions;
  };
  return shuffleReader('repartition', nodeId, { parent, router }, partitions);
}

/** `parent` must be partitioned by key already. */
export function combineOperator<K, V, C>(
  name: string,
  parent: LineageNode,
  combiner: Combiner<V, C>,
): Operator<Pair<K, C>> {
  return {
    name,
    detail: String(combiner.add),
    partitions: parent.operator.partitions,
    parents: [{ parent, offset: 0 }],
    partitionedByKey: true,
    unordered: true,
    compute: (partition, task) => aggregateByKey(task.read(parent, partition), combiner, task) as Batches<Pair<K, C>>,
  };
}

function appendAll<T>(list: T[], more: T[]): T[] {
  for (const item of more) list.push(item);
  return list;
}

export function groupingCombiner<V>(): Combiner<V, V[]> {
  return {
    create: (value) => [value],
    add(group: V[], value: V): V[] {
      group.push(value);
      return group;
    },
    merge: appendAll,
  };
}

/** Both parents must be partitioned by key, into the same number of partitions. */
export function joinOperator<K, V, W>(left: LineageNode, right: LineageNode): Operator<Pair<K, Pair<V, W>>> {
  type Sided = { isLeft: boolean; value: unknown };
  function* bothSides(partition: number, task: TaskContext): Batches<Pair<unknown, Sided>> {
    for (const [side, isLeft] of [[left, true] as const, [right, false] as const]) {
      for (const batch of task.read(side, partition)) {
        yield (batch as Pair[]).map(([key, value]) => [key, { isLeft, value }]);
      }
    }
  }
  function* matches(groups: Iterable<Pair<unknown, Sided[]>>): Generator<Pair<K, Pair<V, W>>> {
    for (const [key, group] of groups) {
      const rights = group.filter((sided) => !sided.isLeft);
      for (const { isLeft, value } of group) {
        if (isLeft) for (const match of rights) yield [key as K, [value as V, match.value as W]];
      }
    }
  }
  return {
    name: 'join',
    detail: '',
    partitions: left.operator.partitions,
    parents: [
      { parent: left, offset: 0 },
      { parent: right, offset: 0 },
    ],
    partitionedByKey: true,
    unordered: true,
    compute: (partition, task) =>
      toBatches(matches(toRecords(aggregateByKey(bothSides(partition, task), groupingCombiner<Sided>(), task)))),
  };
}
