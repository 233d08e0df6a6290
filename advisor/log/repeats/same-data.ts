import { groupBy } from '../../../core/group-by.js';
import type {
  ApplicationRun,
  LoggedQuery,
  LoggedScan,
  LoggedStage,
} from '../../../readers/event-log/history/application-run.js';
import { namesIn } from '../facts/cached-plans.js';
import type { Computation } from '../pricing/repeated-work.js';

/** A plan names these without saying what they hold. */
const HELD_IN_RDD = /^(existingrdd|scan|externalrdd\w*)$/;
/** Hadoop's count of the bytes of one file differs a little between reads. */
const SAME_BYTES_TOLERANCE = 0.01;

/** Equal plans are a repeat only over the same data. This tells what a plan leaves out. */
export class DataVersions {
  private readonly queriesByRdd = new Map<number, Set<number>>();
  /** The queries that wrote, by each word of their command. */
  private readonly writesByName = new Map<string, number[]>();

  constructor({ stages, queries }: ApplicationRun) {
    for (const { queryId, rddIds } of stages) {
      if (queryId === null) continue;
      for (const id of rddIds) this.queriesByRdd.set(id, (this.queriesByRdd.get(id) ?? new Set<number>()).add(queryId));
    }
    for (const { id, command, batch } of queries.values()) {
      if (command?.kind !== 'write' || batch !== undefined) continue;
      for (const name of namesIn(command.text)) {
        if (!this.writesByName.has(name)) this.writesByName.set(name, []);
        this.writesByName.get(name)?.push(id);
      }
    }
  }

  /** Differs between micro-batches, and once the job has written to one of the sources. */
  version(query: LoggedQuery, scans: readonly LoggedScan[]): string {
    const rewrites = scans.map(
      ({ name }) => (this.writesByName.get(name)?.findLastIndex((id) => id < query.id) ?? -1) + 1,
    );
    return `${query.batch ?? ''} ${rewrites.some(Boolean) ? rewrites.join() : ''}`;
  }

  /** Where a scan reads an RDD, the RDDs that these stages share with other queries. Null where there is none. */
  sharedRdds(scans: readonly LoggedScan[], stages: readonly LoggedStage[]): string | null {
    if (!scans.some(({ format }) => HELD_IN_RDD.test(format))) return '';
    const shared = stages.flatMap(({ rddIds }) => rddIds.filter((id) => (this.queriesByRdd.get(id)?.size ?? 0) > 1));
    return shared.length === 0 ? null : [...new Set(shared)].sort().join();
  }
}

export function totalOf({ stages }: Computation, figure: 'inputBytes' | 'inputRecords'): number {
  return stages.reduce((total, stage) => total + stage[figure], 0);
}

/**
 * Splits computations by how much they read, which tells other offsets, versions and files apart. The bytes of a
 * columnar read vary, and the records of a text read depend on the filters that were pushed down.
 */
export function byAmountRead(computations: readonly Computation[], isColumnar: boolean): Computation[][] {
  const sizes: number[] = [];
  return groupBy(computations, (computation) => {
    const bytes = isColumnar ? 0 : totalOf(computation, 'inputBytes');
    if (bytes === 0) return `${totalOf(computation, 'inputRecords')} records`;
    const known = sizes.find((size) => Math.abs(size - bytes) <= SAME_BYTES_TOLERANCE * size);
    if (known === undefined) sizes.push(bytes);
    return `${known ?? bytes} bytes`;
  });
}
