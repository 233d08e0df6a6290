import { sum } from 'simple-statistics';
import type { EventFields } from '../events/events.js';
import { Application } from '../listeners/application.js';
import { GcTime } from '../listeners/gc-time.js';

/** What one run of a job did in all, to set beside another run. It parses each task whole, which advice cannot afford. */
export class RunTotals extends Application {
  taskSeconds: number = 0;
  cpuSeconds: number = 0;
  gcTaskSeconds: number = 0;
  shuffleBytes: number = 0;
  spilledBytes: number = 0;
  outputRecords: number = 0;
  failedJobs: number = 0;
  /** These are not among the failed: adaptive execution cancels a stage that it no longer needs. */
  cancelledJobs: number = 0;
  /** May hold secrets: compare its values, and never print one. */
  settings: Readonly<Record<string, string>> = {};
  /** The most that were alive at the end of any job, and their storage memory. */
  executors = { count: 0, onHeapBytes: 0, offHeapBytes: 0 };
  readonly gc = new GcTime();
  readonly taskSecondsByStage = new Map<number, number>();
  private readonly writingTasks = new Set<string>();
  private mostCores: number = 1;
  private isLocal: boolean = false;
  private firstLaunchMs: number | null = null;
  private lastJobEndMs: number | null = null;

  /** From the first task, not the first job: on a cluster that job waits for the executors' JVMs to start. */
  get workMs(): number | null {
    const { firstLaunchMs, lastJobEndMs } = this;
    return firstLaunchMs === null || lastJobEndMs === null ? null : Math.max(0, lastJobEndMs - firstLaunchMs);
  }

  get taskSlots(): number {
    return Math.max(1, Math.floor(this.mostCores / (Number(this.settings['spark.task.cpus']) || 1)));
  }

  get logsBlockUpdates(): boolean {
    return this.settings['spark.eventLog.logBlockUpdates.enabled']?.toLowerCase() === 'true';
  }

  override SparkListenerEnvironmentUpdate(event: EventFields['SparkListenerEnvironmentUpdate']): void {
    super.SparkListenerEnvironmentUpdate(event);
    this.settings = event['Spark Properties'];
  }

  override SparkListenerExecutorAdded(event: EventFields['SparkListenerExecutorAdded']): void {
    super.SparkListenerExecutorAdded(event);
    const alive = this.allExecutors.filter(({ removedMs }) => removedMs === null);
    this.mostCores = Math.max(this.mostCores, sum(alive.map(({ cores }) => cores ?? 0)));
  }

  override SparkListenerJobEnd(event: EventFields['SparkListenerJobEnd']): void {
    super.SparkListenerJobEnd(event);
    this.lastJobEndMs = event['Completion Time'];
    const { Result: result, Exception: exception } = event['Job Result'];
    if (/cancelled/.test(exception?.Message ?? '')) this.cancelledJobs++;
    else if (result !== 'JobSucceeded') this.failedJobs++;
    // The driver has storage memory too, but holds partitions only in local mode.
    const holders = this.allExecutors.filter(
      ({ id, poolBytes, removedMs }) => removedMs === null && poolBytes > 0 && (id !== 'driver' || this.isLocal),
    );
    if (holders.length <= this.executors.count) return;
    const total = (key: 'poolBytes' | 'offHeapPoolBytes'): number => sum(holders.map((holder) => holder[key]));
    this.executors = {
      count: holders.length,
      onHeapBytes: total('poolBytes'),
      offHeapBytes: total('offHeapPoolBytes'),
    };
  }

  SparkListenerTaskStart({ 'Task Info': task }: EventFields['SparkListenerTaskStart']): void {
    this.firstLaunchMs ??= task['Launch Time'];
    this.isLocal ||= task['Executor ID'] === 'driver';
  }

  SparkListenerTaskEnd(event: EventFields['SparkListenerTaskEnd']): void {
    const { 'Stage ID': stageId, 'Task Metrics': metrics, 'Task Info': task } = event;
    this.gc.add(event);
    this.shuffleBytes += metrics?.['Shuffle Write Metrics']?.['Shuffle Bytes Written'] ?? 0;
    this.spilledBytes += metrics?.['Disk Bytes Spilled'] ?? 0;
    const seconds = (metrics?.['Executor Run Time'] ?? 0) / 1000;
    this.taskSeconds += seconds;
    this.taskSecondsByStage.set(stageId, (this.taskSecondsByStage.get(stageId) ?? 0) + seconds);
    this.cpuSeconds += (metrics?.['Executor CPU Time'] ?? 0) / 1e9;
    this.gcTaskSeconds += (metrics?.['JVM GC Time'] ?? 0) / 1000;
    const written = metrics?.['Output Metrics']?.['Records Written'] ?? 0;
    // A speculative twin writes the same records, and only one is committed.
    const key = `${stageId} ${task['Partition ID'] ?? task['Task ID']}`;
    if (written === 0 || event['Task End Reason']?.Reason !== 'Success' || this.writingTasks.has(key)) return;
    this.writingTasks.add(key);
    this.outputRecords += written;
  }
}
