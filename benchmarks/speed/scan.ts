import { formatDuration, GIB } from '../../core/units.js';
import { createContext } from '../../harness/engine/index.js';
import type { Click } from '../../workloads/search-log.js';
import { awaitedMs, elapsedMs, type Finding, interleave, ratioOf } from '../support/ratio.js';
import { workloadRecords } from '../support/workload-records.js';

const RECORDS = 1_000_000;

function plainLoop(clicks: Click[]): number {
  let sum = 0;
  for (let index = 0; index < clicks.length; index++) {
    const click = clicks[index] as Click;
    if (click.rank === 1) sum += click.order + click.url.length;
  }
  return sum;
}

export async function scan(): Promise<Finding[]> {
  const context = createContext({ memoryBytes: GIB });
  const cached = context.parallelize((await workloadRecords('search-log', RECORDS)) as Click[], 12).cache();
  // In the caller's process these are the very objects that the cache holds.
  const clicks = await cached.collect();
  const scanCached = (): Promise<number> =>
    cached.aggregate(
      0,
      (sum, click) => (click.rank === 1 ? sum + click.order + click.url.length : sum),
      (left, right) => left + right,
    );
  if ((await scanCached()) !== plainLoop(clicks)) throw new Error('The two scans disagree.');
  const measures = [(): Promise<number> => awaitedMs(scanCached), (): number => elapsedMs(() => plainLoop(clicks))];
  const [engine, loop] = await interleave(measures, 30, 5);
  await context.close();
  const { ratio, top, bottom } = ratioOf(engine, loop);
  const detail = `${formatDuration(top)} against ${formatDuration(bottom)}`;
  return [{ what: 'MEMORY_ONLY scan, time over a plain loop', ratio, target: { atMost: 1.5 }, detail }];
}
