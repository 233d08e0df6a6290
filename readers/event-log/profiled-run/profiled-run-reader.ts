import { compressesByDefault, reportedVersion } from '../../../core/spark/version.js';
import type { Listener } from '../events/events.js';
import { type LogSource, readLog } from '../source/index.js';
import { AgentEvents } from './agent-events.js';
import type { ProfiledRun } from './profiled-run.js';
import { RddUses } from './rdd-uses.js';
import { RunTotals } from './run-totals.js';
import { sitesOf } from './sites.js';

/** The listeners that read the log of a run with the agent. */
export class ProfiledRunReader {
  readonly totals = new RunTotals();
  readonly agent = new AgentEvents();
  readonly uses = new RddUses();

  get listeners(): Listener[] {
    return [this.agent, this.uses.blocks, this.uses, this.totals];
  }

  /** Null for a run without the agent. */
  read(): ProfiledRun | null {
    const { agent, totals } = this;
    if (!agent.hasStarted) return null;
    const { sparkVersion, workMs, executors } = totals;
    const { 'spark.rdd.compress': compress, 'spark.serializer': serializer = 'JavaSerializer' } = totals.settings;
    const compresses =
      compress === undefined
        ? compressesByDefault(reportedVersion(sparkVersion))
        : compress.trim().toLowerCase() === 'true';
    return {
      sparkVersion: sparkVersion ?? '',
      isTimed: agent.timesByRdd.size > 0,
      problems: [...agent.problems],
      seconds: (workMs ?? 0) / 1000,
      gcTaskSeconds: totals.gcTaskSeconds,
      taskSlots: totals.taskSlots,
      storageMemoryBytes: executors.onHeapBytes,
      offHeapBytes: executors.offHeapBytes,
      serializer: serializer.endsWith('KryoSerializer')
        ? 'kryo'
        : serializer.endsWith('JavaSerializer')
          ? 'java'
          : 'custom',
      compresses,
      sites: sitesOf(this, compresses),
      accesses: agent.accesses,
    };
  }
}

/** The agent's measurements in an event log. Null for a run without the agent. */
export async function readProfiledRun(source: LogSource): Promise<ProfiledRun | null> {
  const reader = new ProfiledRunReader();
  await readLog(source, reader.listeners);
  return reader.read();
}
