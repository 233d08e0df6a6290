import shipped from '../../profiles/default.json' with { type: 'json' };
import type { Estimate } from '../estimate.js';
import type { RecordForm } from '../spark/api.js';
import type { CoefficientId } from './coefficients.js';

export const PROFILE_SCHEMA_VERSION = 1;
export const PROFILE_FILE_NAME = 'profile.json';

export interface Coefficient {
  readonly value: number;
  /** Its standard error. */
  readonly error: number;
  /** False where no measured case bears on it, and it comes from the default cost profile. */
  readonly measured: boolean;
}

/** Whether the rate was measured, and showed no measurable difference from 0. */
export function isDropped({ value, measured }: Coefficient): boolean {
  return measured && value === 0;
}

export type Span = readonly [least: number, most: number];

/** The rates of one machine or cluster, as `storage-bench calibrate` writes them. */
export interface Profile {
  readonly schemaVersion: number;
  readonly name: string;
  readonly engine: string;
  /** Such as "Spark 4.3.0, Java 17.0.15, 2 cores". */
  readonly measuredOn: string;
  readonly measuredAt: string | null;
  readonly workloads: readonly string[];
  readonly coefficients: Readonly<Record<CoefficientId, Coefficient>>;
  /** How much of the work of storing a block is done before an unroll fails. */
  readonly failedUnrollShare: Coefficient;
  /** The build time over the time of an uncached pass, in the measured workloads. */
  readonly buildShare: Readonly<Record<RecordForm, Estimate>>;
  /** By how much two timings of one short pass differ. */
  readonly timingNoiseSeconds: number;
  /** Factors that held the truth 80% of the time: for a pass that was timed, and for the costs that are predicted. */
  readonly errorFactor: { readonly timed: number; readonly predicted: Readonly<Record<RecordForm, number>> };
  /** What was measured. Far outside it, an answer warns. */
  readonly covers: {
    readonly forms: readonly RecordForm[];
    readonly blockBytes: Span;
    readonly recordBytes: Span;
    readonly heapBytes: Span;
    readonly coresPerExecutor: Span;
  };
}

/** Fitted to the runs in profiles/evidence, by `npm run calibrate`. */
export const DEFAULT_PROFILE = shipped as unknown as Profile;
