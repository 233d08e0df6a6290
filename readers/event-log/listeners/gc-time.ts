import type { EventFields } from '../events/events.js';

interface ExecutorGc {
  /** The JVM's running total when its first task began, and at the last poll. Null until a task was polled. */
  totalsMs: { first: number; last: number } | null;
  mostInOneTaskMs: number;
}

/**
 * The executors' GC time while they ran tasks. A task's `JVM GC Time` is its whole JVM's, so a sum would count a pause
 * once for each task that it stopped. The JVM's running total does not, but is logged only where
 * `spark.executor.metrics.pollingInterval` is set.
 */
export class GcTime {
  private readonly byExecutor = new Map<string, ExecutorGc>();

  /** Null where an executor collected garbage and was never polled. */
  get totalMs(): number | null {
    let totalMs = 0;
    for (const { totalsMs, mostInOneTaskMs } of this.byExecutor.values()) {
      if (totalsMs === null && mostInOneTaskMs > 0) return null;
      totalMs += Math.max(mostInOneTaskMs, totalsMs === null ? 0 : totalsMs.last - totalsMs.first);
    }
    return this.byExecutor.size === 0 ? null : totalMs;
  }

  add(event: EventFields['SparkListenerTaskEnd']): void {
    const taskMs = event['Task Metrics']?.['JVM GC Time'];
    if (taskMs === undefined) return;
    const id = event['Task Info']['Executor ID'];
    const executor = this.byExecutor.get(id) ?? { totalsMs: null, mostInOneTaskMs: 0 };
    this.byExecutor.set(id, executor);
    executor.mostInOneTaskMs = Math.max(executor.mostInOneTaskMs, taskMs);
    const { JVMHeapMemory: heapBytes, TotalGCTime: polledMs } = event['Task Executor Metrics'] ?? {};
    // A task that fell between two polls logs zeros.
    if (!heapBytes || polledMs === undefined) return;
    executor.totalsMs ??= { first: Math.max(0, polledMs - taskMs), last: polledMs };
    executor.totalsMs.last = Math.max(executor.totalsMs.last, polledMs);
  }
}
