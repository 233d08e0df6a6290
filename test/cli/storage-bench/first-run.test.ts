import { expect, it } from 'vitest';
import { readFirstRunSettings } from '../../../app/measure/first-run.js';
import { readLevels } from '../../../app/measure/read-settings.js';
import { LEVEL_NAMES } from '../../../core/spark/storage-level.js';
import { allRuns } from '../../../harness/measure/matrix/runs.js';
import { EXPECTED_ORDER } from '../../../reports/run/analysis/rules.js';

function runsOf(flags, memory) {
  const settings = readFirstRunSettings({ preset: 'quick', ...flags });
  const budgets = (memory ?? settings.memory).map((name) => ({ name, poolBytes: 1, heapBytes: 1 }));
  return allRuns('orders', budgets, settings);
}

it.each([[undefined], [['ample', 'tight']]])('runs all 13 levels when the memory settings are %s', (memory) => {
  expect(new Set(runsOf({}, memory).map(({ level }) => level))).toEqual(new Set(LEVEL_NAMES));
});

it('runs both levels of every comparison that the rules make', () => {
  for (const [memory, pairs] of Object.entries(EXPECTED_ORDER)) {
    const levels = runsOf({}).flatMap(({ budget, level }) => (budget === memory ? level : []));
    expect(levels).toEqual(expect.arrayContaining(pairs.flat()));
  }
});

it('runs the whole matrix of the levels or the memory that the user chose', () => {
  expect(runsOf({ levels: ['OFF_HEAP'] }).map(({ budget }) => budget)).toEqual(['ample', 'serialized', 'tight']);
  expect(runsOf({ memory: ['tight'] })).toHaveLength(13);
});

it("reads the user's file in place of the orders", () => {
  expect(readFirstRunSettings({ preset: 'quick', input: 'a.csv' })).toMatchObject({
    workloads: ['input-file'],
    size: null,
  });
});

it("accepts PySpark's name for MEMORY_AND_DISK", () => {
  expect(readLevels(['StorageLevel.MEMORY_AND_DISK_DESER,memory_and_disk'])).toEqual(['MEMORY_AND_DISK']);
});
