import { describe, expect, it } from 'vitest';
import { misuseOf } from '../../../harness/job/sweep/level-use.js';
import { block, event, jobEnd, manager, replayed, stage, task } from './made-up-log.js';

const stored = async (...events) => (await replayed(...events, jobEnd)).uses.blocks.most;
const recomputed = async (...events) => (await replayed(...events, jobEnd)).uses.recomputedPartitions;
const lost = (executor) => event('BlockManagerRemoved', manager(executor));
const unpersist = event('UnpersistRDD', { 'RDD ID': 0 });

describe('stored bytes', () => {
  it('follow the flags of a block, not its sizes, and leave out broadcasts', async () => {
    const moved = [block('rdd_0_0', 'MEMORY_ONLY'), block('rdd_0_0', 'DISK_ONLY')];
    const bytes = await stored(moved, block('broadcast_0_piece0', 'MEMORY_ONLY'), block('rdd_0_1', 'OFF_HEAP'));
    expect(bytes).toEqual({ memoryBytes: 0, offHeapBytes: 100, diskBytes: 80 });
  });

  it('count every copy, but none that went with its executor or by unpersist', async () => {
    const copies = [block('rdd_0_0', 'MEMORY_ONLY', '1'), block('rdd_0_0', 'MEMORY_ONLY', '2')];
    expect((await stored(copies)).memoryBytes).toBe(200);
    expect((await stored(copies, lost('2'))).memoryBytes).toBe(100);
    expect((await stored(copies, jobEnd, unpersist, block('rdd_1_0', 'MEMORY_ONLY'))).memoryBytes).toBe(200);
  });
});

describe('recomputed partitions', () => {
  const fill = (id) => task(0, [block(id, 'MEMORY_ONLY')]);
  const cached = stage(['NONE', 1], ['MEMORY_ONLY', 1]);

  it('count a partition that was evicted or lost, but not one that was released', async () => {
    expect(await recomputed(cached, fill('rdd_0_0'), task(0))).toBe(0);
    expect(await recomputed(cached, fill('rdd_0_0'), block('rdd_0_0', 'NONE'), task(0))).toBe(1);
    expect(await recomputed(cached, fill('rdd_0_0'), lost('1'), task(0))).toBe(1);
    expect(await recomputed(cached, fill('rdd_0_0'), unpersist, task(0))).toBe(0);
  });

  it('do not count a parent behind a stored child', async () => {
    expect(await recomputed(stage(['MEMORY_ONLY', 1], ['MEMORY_ONLY', 1]), fill('rdd_1_0'), task(0))).toBe(0);
  });

  it('are unknown when a block went while a task that needs it ran', async () => {
    expect(await recomputed(cached, fill('rdd_0_0'), task(0, [block('rdd_0_0', 'NONE')]))).toBeNull();
  });

  it('are unknown behind a coalesce, unless every partition was kept', async () => {
    const coalesced = [stage(['NONE', 1], ['MEMORY_ONLY', 2]), ...fill('rdd_0_0')];
    expect(await recomputed(coalesced)).toBeNull();
    expect(await recomputed(coalesced, block('rdd_0_1', 'MEMORY_ONLY'))).toBe(0);
  });
});

describe('GC time', () => {
  const paused = (executor, taskMs, totalMs) =>
    task(0, [], {
      executor,
      'Task Metrics': { 'JVM GC Time': taskMs },
      'Task Executor Metrics': { JVMHeapMemory: totalMs, TotalGCTime: totalMs },
    });

  it('counts a shared pause once, leaves out start-up, and adds up executors', async () => {
    const { application } = await replayed(
      paused('1', 30, 530),
      paused('1', 30, 530),
      paused('1', 5, 535),
      paused('2', 7, 207),
    );
    expect(application.gc.totalMs).toBe(42);
  });

  it('is unknown for an executor that paused and was never polled', async () => {
    expect((await replayed(paused('1', 30, 0))).application.gc.totalMs).toBeNull();
  });
});

it('a level that the executors cannot hold counts as not used', async () => {
  const added = (executor) => event('BlockManagerAdded', { ...manager(executor), 'Maximum Memory': 1000 });
  const misuse = async (level) =>
    misuseOf(await replayed(['driver', '1', '2'].map(added), stage([level, 1]), task(0), jobEnd), level, '');
  expect(await misuse('DISK_ONLY_2')).toBeNull();
  expect(await misuse('DISK_ONLY_3')).toContain('the job had 2');
  expect(await misuse('OFF_HEAP')).toContain('no off-heap memory');
});

it('counts a cancelled job apart from a failed one', async () => {
  const failed = (Message) => ({ ...jobEnd, 'Job Result': { Result: 'JobFailed', Exception: { Message } } });
  const { application } = await replayed(jobEnd, failed('Job 1 cancelled'), failed('Lost task'), failed(undefined));
  expect(application).toMatchObject({ cancelledJobs: 1, failedJobs: 2 });
});
