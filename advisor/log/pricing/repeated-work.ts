import type { RecordForm } from '../../../core/spark/api.js';
import type { LoggedStage, LoggedSubplan } from '../../../readers/event-log/history/application-run.js';
import type { Dataset } from '../facts/dataset.js';
import type { Library } from '../facts/libraries.js';
import type { Origin } from './assumed-size.js';

/** One time that something was computed and not kept. */
export interface Computation {
  /** The last is the one in which its records came out. */
  readonly stages: readonly LoggedStage[];
  readonly seconds: number;
  /** The part of that time which computing it is taken to have had. The rest is the action's. */
  readonly buildSeconds: number;
  /** Whether the action does no work of its own, as `count` and a write to `noop` do not. */
  readonly isBare: boolean;
  /** Its part of a query's plan. */
  readonly subplan?: LoggedSubplan;
}

/** Work that was done more than once, or that a cache did at another time. */
export interface RepeatedWork {
  readonly rddId: number | null;
  readonly name: string;
  readonly library: Library | null;
  readonly form: RecordForm;
  readonly origin: Origin;
  /** In the order of time. */
  readonly computations: readonly Computation[];
  /** The cache that holds the same records at another time. */
  readonly dataset: Dataset | null;
  /** The keys of the scans that a query's part begins with. */
  readonly scanKeys: readonly string[];
  /** Why the log does not prove that the work was the same. */
  readonly doubt: string | null;
}

/** Stages whose time some finding has been given, so that no other counts it. */
export type Claims = Set<LoggedStage>;

/** Takes the computations that a cache would save. Without a cache, the first is still needed. */
export function claim(computations: readonly Computation[], dataset: Dataset | null, claims: Claims): void {
  for (const { stages } of computations.slice(dataset === null ? 1 : 0)) for (const stage of stages) claims.add(stage);
}

export function isUnclaimed({ stages }: Pick<Computation, 'stages'>, claims: Claims): boolean {
  return !stages.some((stage) => claims.has(stage));
}
