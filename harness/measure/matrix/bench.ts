import type {
  CpuProfileSummary,
  Machine,
  Microbenchmarks,
  Run,
  RunStatus,
  Sample,
  WorkloadSummary,
} from '../results.js';

export type SampleOutcome =
  | { status: 'ok'; sample: Sample; checksum: string | null; warnings: string[]; cpuProfile?: CpuProfileSummary }
  | { status: Exclude<RunStatus, 'ok'>; error: string };

/** The sizes in a workload's summary, until a sizing run has measured them. */
export const UNSIZED = { objectBytes: null, serializedBytes: null, objectPoolBytes: null, serializedPoolBytes: null };

export interface WorkloadRuns {
  summary: WorkloadSummary;
  /** The runs to measure, with no samples yet. */
  runs: Run[];
  notes: string[];
  /** A guess at the wall time of one sample, start-up included, from the sizing runs. */
  sampleMs?: number;
}

/** One workload, with its data ready, on one engine. */
export interface WorkloadBench {
  readonly name: string;
  listRuns(): Promise<WorkloadRuns>;
  /** With `cpuProfilePrefix`, CPU profiles of the sample go into files whose paths start with it. */
  sample(run: Run, cpuProfilePrefix?: string): Promise<SampleOutcome>;
}

/** What the run matrix needs of an engine. */
export interface Engine {
  readonly name: string;
  /** The versions of what it runs on, beyond Node. */
  readonly software?: Pick<Machine, 'sparkVersion' | 'javaVersion'>;
  /** Takes a workload as `settings.workloads` lists it. */
  open(workload: string): Promise<WorkloadBench>;
  microbenchmarks?(): Promise<Microbenchmarks>;
}

/** What an engine is given for the length of one command. */
export interface Workspace {
  /** Deleted when the command ends, however it ends. */
  readonly directory: string;
  /** The same, on a memory-backed file system where there is one. */
  readonly memoryDirectory: string;
  /** Aborted by Ctrl-C. Whatever is running must then stop its processes and reject. */
  readonly signal: AbortSignal;
  /** Tells the user what is going on. */
  say(message: string): void;
}
