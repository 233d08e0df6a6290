import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import {
  adviseDataset,
  adviseLogs,
  calibrateCosts,
  compareFiles,
  InputError,
  passesGate,
  readResults,
  reportResults,
  runBenchmark,
  validateAdvisor,
} from '../../dist/index.js';
import { ROOT } from '../support/processes.js';
import { scratchDirectory } from '../support/scratch.js';

const GIB = 2 ** 30;
const LOG = join(ROOT, 'examples/partial-cache.eventlog.gz');
const SMALL = { levels: ['NONE', 'MEMORY_ONLY'], memory: ['8m'], size: 200, passes: 2, partitions: 2, samples: 1 };
const handlers = () => ['SIGINT', 'SIGTERM', 'SIGHUP'].map((signal) => process.listenerCount(signal));
let writes = [];

beforeEach(() => {
  writes = [vi.spyOn(process.stdout, 'write'), vi.spyOn(process.stderr, 'write')];
});

afterEach(() => {
  const printed = writes.flatMap((write) => write.mock.calls.map(([text]) => String(text))).join('');
  vi.restoreAllMocks();
  expect([printed, process.exitCode]).toEqual(['', undefined]);
});

it('advises from a cluster file and an input, and lets the question win over the file', async () => {
  const [cluster, input] = ['spark-defaults.conf', 'rows.csv'].map((name) => join(scratchDirectory(), name));
  writeFileSync(cluster, 'spark.executor.instances 3\nspark.executor.memory 1g\n');
  writeFileSync(input, `id,name\n${'1,one\n'.repeat(100)}`);
  const events = [];
  const advice = await adviseDataset({
    question: { executorMemoryBytes: 4 * GIB, language: 'python' },
    cluster: [cluster],
    input: [input],
    onProgress: (event) => events.push(event),
  });
  expect(advice.storageMemoryBytes).toBe(3 * Math.floor((4 * GIB - 300 * 2 ** 20) * 0.6));
  expect(events).toContainEqual({ kind: 'settings-file', path: cluster });
  expect(events).toContainEqual({ kind: 'message', text: expect.stringContaining('taken to be a DataFrame') });
  await expect(adviseDataset({})).rejects.toThrow(InputError);
});

it('ranks the logs of a folder, and stops in the middle of one when it is cancelled', async () => {
  const folder = scratchDirectory();
  for (const name of ['a.gz', 'b.gz']) copyFileSync(LOG, join(folder, name));
  const { applications, logsFound } = await adviseLogs({ eventLog: folder });
  expect([logsFound, ...applications.map(({ findings }) => findings[0].kind)]).toEqual([
    2,
    'partial-cache',
    'partial-cache',
  ]);

  const controller = new AbortController();
  const reading = adviseLogs({ eventLog: LOG, signal: controller.signal });
  controller.abort(new Error('Enough.'));
  await expect(reading).rejects.toBe(controller.signal.reason);
});

it('cancels a benchmark, resumes it, and gates and reports its results', async () => {
  const out = scratchDirectory();
  const controller = new AbortController();
  const before = handlers();
  const onProgress = (event) => {
    expect(handlers()).toEqual(before);
    if (event.kind === 'sample' && event.done === 1) controller.abort('Enough.');
  };
  await expect(runBenchmark({ ...SMALL, out, signal: controller.signal, onProgress })).rejects.toBe('Enough.');
  const partial = await readResults(out);
  expect([partial.complete, partial.runs.flatMap((run) => run.samples).length]).toEqual([false, 1]);
  expect(existsSync(join(out, 'report.md'))).toBe(true);

  const { results } = await runBenchmark({ out, resume: true, levels: undefined });
  expect([results.complete, ...results.runs.map((run) => run.samples.length)]).toEqual([true, 1, 1]);
  expect(passesGate(await compareFiles({ base: out, head: out, countersOnly: true }), true)).toBe(true);
  const { reportPath } = await reportResults({ results: out, out: scratchDirectory() });
  expect(readFileSync(reportPath, 'utf8')).toContain('MEMORY_ONLY');
});

it('protects an input for the length of one operation, and no longer', async () => {
  const out = scratchDirectory();
  const input = join(out, 'samples.csv');
  writeFileSync(input, 'id\n1\n');
  await expect(runBenchmark({ input, out })).rejects.toThrow(/is an input of this command \(--input\)/);
  expect(readFileSync(input, 'utf8')).toBe('id\n1\n');
  await reportResults({ results: join(ROOT, '.ci/baseline.json'), out });
  expect(readFileSync(input, 'utf8')).toContain('MEMORY_ONLY');
});

it('scores the advisor, and refuses options that do not go together', async () => {
  const results = ['search-log', 'k-means'].map((name) => join(ROOT, `profiles/evidence/${name}.json`));
  const { worse, reportPath } = await validateAdvisor({ results, out: scratchDirectory() });
  expect([worse, existsSync(reportPath)]).toEqual([[], true]);
  await expect(calibrateCosts({ executors: 2 })).rejects.toThrow('--executors is for Spark.');
});
