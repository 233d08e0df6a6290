import type { ApplicationRun, LoggedRdd, LoggedStage } from '../../../readers/event-log/history/application-run.js';

/** Something that an RDD reads within its stage: the nearest persisted ancestor on a path, or else the path's start. */
export interface Input {
  readonly rdd: LoggedRdd;
  readonly kind: 'persisted' | 'shuffle' | 'source';
  /** Partitions from `from` up to `to` read the input's partition that is `from` less. Null where that is not known. */
  readonly span: readonly [from: number, to: number] | null;
  /** A dataset that is joined with itself is read twice by one task. */
  readonly paths: number;
}

/** Past this, as in a union of thousands, inputs are merged and their partitions are not followed. */
const MOST_FOLLOWED_INPUTS = 64;

export function lastRdd({ rdds }: ApplicationRun, { rddIds }: LoggedStage): LoggedRdd | undefined {
  return rdds.get(rddIds.at(-1) ?? -1);
}

function merged(inputs: Input[]): Input[] {
  const isFollowed = inputs.length <= MOST_FOLLOWED_INPUTS;
  const byKey = new Map<string, Input>();
  for (const input of inputs) {
    const span = isFollowed ? input.span : null;
    const key = !isFollowed && input.kind !== 'persisted' ? input.kind : `${input.rdd.id} ${input.kind} ${span}`;
    const paths = span === null ? 1 : Math.min(MOST_FOLLOWED_INPUTS, input.paths + (byKey.get(key)?.paths ?? 0));
    byKey.set(key, { ...input, span, paths });
  }
  return [...byKey.values()];
}

/** The inputs of each RDD of a stage. A parent that the stage does not list lies across a shuffle. */
export function inputsByRdd({ rdds }: ApplicationRun, { rddIds, levels }: LoggedStage): Map<number, Input[]> {
  const found = new Map<number, Input[]>();
  const whole = (rdd: LoggedRdd, kind: Input['kind']): Input => ({ rdd, kind, span: [0, rdd.partitions], paths: 1 });
  for (const id of rddIds) {
    const rdd = rdds.get(id) as LoggedRdd;
    let unionOffset = 0;
    const inputs = rdd.parentIds.flatMap((parentId: number): Input[] => {
      const parent = rdds.get(parentId);
      if (parent === undefined || !found.has(parentId)) return [whole(rdd, 'shuffle')];
      const offset = rdd.name === 'UnionRDD' ? unionOffset : parent.partitions === rdd.partitions ? 0 : null;
      unionOffset += parent.partitions;
      const own = levels.has(parentId) ? [whole(parent, 'persisted')] : (found.get(parentId) as Input[]);
      if (offset === 0) return own;
      return own.map(
        (input: Input): Input => ({
          ...input,
          span: offset === null || input.span === null ? null : [input.span[0] + offset, input.span[1] + offset],
        }),
      );
    });
    found.set(id, inputs.length === 0 ? [whole(rdd, 'source')] : inputs.length === 1 ? inputs : merged(inputs));
  }
  return found;
}

/** One partition of an input, which is -1 where it is not known. No tuple, since taking one apart is slow. */
export interface Read {
  readonly input: Input;
  readonly partition: number;
}

/** The inputs that one partition reads. */
export function inputsOfPartition(inputs: readonly Input[], partition: number): Read[] {
  // A loop, since this runs for every task and flatMap is slow.
  const reads: Read[] = [];
  for (const input of inputs) {
    const { span } = input;
    if (span === null || partition < 0) reads.push({ input, partition: -1 });
    else if (partition >= span[0] && partition < span[1]) reads.push({ input, partition: partition - span[0] });
  }
  return reads;
}

export function isCheckpoint(rdd: LoggedRdd | undefined, kind: 'Local' | '' = ''): boolean {
  return rdd?.name.endsWith(`${kind}CheckpointRDD`) === true;
}

/** Once an RDD has a checkpoint, stages list that in place of the parents that it first had. */
export function lacksParents({ parentIds }: LoggedRdd, listed: ReadonlySet<number>): boolean {
  return !parentIds.some((id: number): boolean => listed.has(id));
}
