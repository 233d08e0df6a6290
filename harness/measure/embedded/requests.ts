import type { LevelName } from '../../../core/spark/storage-level.js';
import type { WorkloadSetup } from '../../engine/api/workload.js';
import type { EngineSettings } from '../../engine/config/options.js';
import type { SampleOutcome } from '../matrix/bench.js';

/*
 * What the harness asks of a sample's process. `compare --base` sends these to another release's
 * process, so fields may be added here, and none changed or removed.
 */

export interface PrepareRequest {
  kind: 'prepare';
  workloadPath: string;
  /** Without a size, the workload's default is used. */
  setup: Omit<WorkloadSetup, 'size'> & { size: number | null };
}

export interface PreparedWorkload {
  name: string | undefined;
  description: string;
  size: number;
}

export interface ProgramArgument {
  workloadPath: string;
  setup: WorkloadSetup;
  level: LevelName;
  passes: number;
  partitions: number;
  checkpointDirectory: string;
}

export interface SampleRequest {
  kind: 'sample';
  program: ProgramArgument;
  engine: Partial<EngineSettings> & { executors: number; heapBytes: number; serializer: string };
  killExecutor: boolean;
  probes: boolean;
  /** Each executor's CPU profile is written to this path with its number and `.cpuprofile` added. */
  cpuProfilePrefix: string | undefined;
}

/** What the persisted data took in memory, at its largest. */
export interface Footprint {
  totalBytes: number;
  fullestExecutorBytes: number;
  largestBlockBytes: number;
}

export type MeasuredSample = SampleOutcome & { footprint?: Footprint };

export interface Envelope {
  request: PrepareRequest | SampleRequest;
  /** Folders to delete if the harness dies, since it then cannot. */
  orphans: string[];
}

export type Response<T> = { value: T } | { error: string };
