import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { sum } from 'simple-statistics';
import { expect, it } from 'vitest';
import { BlockTracker } from '../../../readers/event-log/listeners/block-tracker.js';
import { readProfiledRun } from '../../../readers/event-log/profiled-run/profiled-run-reader.js';
import { block, manager } from '../../readers/event-log/made-up-log.js';
import { expectConsistent } from './consistency.js';
import { adviseBytes, sourceOf } from './log-builder.js';

const JOBS = 'profiles/evidence/jobs';
const logOf = (name) => gunzipSync(readFileSync(`${JOBS}/${name}`)).toString();
const asDefaultLog = (log) => log.replace(/^.*(CacheProfile|SparkListenerBlockUpdated).*\n/gm, '');
const missesOf = (owners) => sum(owners.map(({ misses }) => misses));
const shortages = ({ findings }) => findings.filter(({ kind }) => kind === 'partial-cache');

it.each(readdirSync(JOBS))('counts the same misses in %s as the profile of tune does', async (name) => {
  const advice = await adviseBytes(logOf(name));
  expectConsistent(advice);
  expect(missesOf(advice.datasets)).toBe(missesOf((await readProfiledRun(sourceOf(logOf(name)))).sites));
  expect(logOf(name)).not.toMatch(/\/(tmp|home|root|work|usr)\//);
});

it('finds that the caches of GraphX do not fit in 1g, and prices that only where block updates show the misses', async () => {
  const log = logOf('graphx_pagerank-1g.log.gz');
  const [[withUpdates], [plain]] = [shortages(await adviseBytes(log)), shortages(await adviseBytes(asDefaultLog(log)))];
  const found = { status: 'unconfirmed', change: expect.stringContaining('MEMORY_AND_DISK.') };
  expect(withUpdates).toMatchObject(found);
  expect(withUpdates.savingSeconds).toBeGreaterThan(0);
  expect(plain).toMatchObject({ ...found, savingSeconds: null });
});

it('finds no such thing in 2g, where they fit', async () => {
  const log = logOf('graphx_pagerank-2g.log.gz');
  expect([shortages(await adviseBytes(log)), shortages(await adviseBytes(asDefaultLog(log)))]).toEqual([[], []]);
});

// Executor a stored the block before 100 ms. The task runs from 1 s to 2 s, and a number is the end of another task.
it.each([
  ['stayed', [], true],
  ['was evicted before it began', ['-a', 500], false],
  ['was evicted and stored again before it began', ['-a', 400, '+b', 500], true],
  ['kept one of its two copies', ['+b', '-a', 500], true],
  ['was evicted while it ran', ['-a', 1500], undefined],
  ['was evicted and stored again while it ran', ['-a', '+a', 1500], false],
  ['was evicted after it ended', [2000, '-a', 2500], true],
  ['was stored elsewhere after its executor left, and evicted there', ['a left', '+b', 400, '-b', 500], false],
  ['was stored elsewhere after an unpersist, and evicted there', ['unpersist', '+b', 400, '-b', 500], false],
])('tells whether a task found a block that %s', (_, events, wasFound) => {
  const presence = new BlockTracker();
  for (const event of ['+a', 100, ...events]) {
    if (typeof event === 'number') presence.taskRecord({ updatedBlocks: [], finishMs: event });
    else if (event === 'a left') presence.SparkListenerBlockManagerRemoved(manager('a'));
    else if (event === 'unpersist') presence.SparkListenerUnpersistRDD({ 'RDD ID': 1 });
    else presence.SparkListenerBlockUpdated(block('rdd_1_0', event[0] === '+' ? 'MEMORY_ONLY' : 'NONE', event[1]));
  }
  const task = { launchMs: 1000, finishMs: 2000 };
  expect([presence.wasFound(1, 0, task), presence.wasFound(1, 1, task)]).toEqual([wasFound, false]);
});
