import { marked } from 'marked';
import { describe, expect, it } from 'vitest';
import { MIB } from '../../../core/units.js';
import { renderLogMarkdown } from '../../../reports/log/markdown.js';
import { renderLogText } from '../../../reports/log/text.js';
import { renderTimelineChart } from '../../../reports/log/timeline-chart.js';
import { COMPUTES, FILE, HITS, LogBuilder, rdd } from './log-builder.js';

const at = (level, options = {}) => [rdd(1, [0], { level, ...options }), FILE];
const [CACHED, UNCACHED] = [at('MEMORY_ONLY'), at('NONE')];
const summary = async (log) => (await log.advise()).findings.map(({ kind, rddId }) => `${kind} ${rddId}`);

it('finds nothing in a cache that works', async () => {
  expect(await summary(new LogBuilder().stage(CACHED, COMPUTES).stage(CACHED, HITS))).toEqual([]);
});

it('prices a missing persist at the actions that it would save, and names the deepest shared RDD alone', async () => {
  const chain = [rdd(2, [1]), ...UNCACHED];
  const { findings } = await new LogBuilder()
    .stage(chain, COMPUTES)
    .stage(chain, COMPUTES)
    .stage(chain, COMPUTES)
    .advise();
  expect(findings).toMatchObject([{ kind: 'missing-persist', rddId: 2, name: 'map at Job.scala:2' }]);
  expect(findings[0].savingSeconds).toBeGreaterThan(110);
  expect(findings[0].savingSeconds).toBeLessThan(120);
  expect(findings[0].code).toContain('rdd.persist(StorageLevel.MEMORY_ONLY)');
});

it('advises no cache for a cheap action, nor for what a shuffle keeps', async () => {
  const cheap = { ...COMPUTES, ms: 100 };
  expect(await summary(new LogBuilder().stage(UNCACHED, cheap).stage(UNCACHED, cheap))).toEqual([]);
  const [shuffled, reads] = [[rdd(2, [1], { name: 'ShuffledRDD' })], { ms: 60_000, shuffle: MIB }];
  expect(await summary(new LogBuilder().stage(shuffled, reads).stage(shuffled, reads))).toEqual([]);
});

it('calls a cache late, not needless, when it missed its first use', async () => {
  expect(await summary(new LogBuilder().stage(UNCACHED, COMPUTES).stage(CACHED, COMPUTES))).toEqual(['late-persist 1']);
});

it.each([
  ['before its last use', () => new LogBuilder().stage(CACHED, COMPUTES).unpersist(1).stage(UNCACHED, COMPUTES)],
  ['and filled again', () => new LogBuilder().stage(CACHED, COMPUTES).unpersist(1).stage(CACHED, COMPUTES)],
  ['before any action', () => new LogBuilder().unpersist(1).stage(UNCACHED, COMPUTES).stage(UNCACHED, COMPUTES)],
])('finds a cache that was released %s', async (_, log) => {
  const { findings } = await log().advise();
  expect(findings).toMatchObject([{ kind: 'early-unpersist', code: expect.stringContaining('rdd.unpersist()') }]);
  expect(findings[0].savingSeconds).toBeGreaterThan(50);
  expect(findings[0].savingSeconds).toBeLessThan(62);
});

it('gives no figure for the saving of a cache whose size nothing shows', async () => {
  const rdds = [rdd(1, [0], { level: 'MEMORY_ONLY' }), rdd(0, [], { name: 'ParallelCollectionRDD' })];
  const advice = await new LogBuilder().stage(rdds, { ms: 5000 }).advise();
  expect(advice.findings).toMatchObject([{ kind: 'needless-persist', savingSeconds: null }]);
  expect(renderLogText(advice)).toMatch(/Worth measuring[\s\S]*saving unknown/);
});

describe('blocks that went with an executor', () => {
  const losing = (reason?) =>
    new LogBuilder()
      .executor('3', 4096 * MIB)
      .stage(CACHED, COMPUTES)
      .lose('1', reason)
      .stage(CACHED, [{ ...COMPUTES, executor: '3' }, HITS, { ...COMPUTES, executor: '3' }, HITS]);

  it('are not taken for a cache that does not fit', async () => {
    const { findings } = await losing().advise();
    expect(findings).toMatchObject([{ kind: 'lost-blocks', levels: [{ rddId: 1, level: 'MEMORY_ONLY_2' }] }]);
  });

  it('are blamed on the idle timeout when the driver let it go', async () => {
    const { findings } = await losing('Executor killed by driver.').advise();
    expect(findings[0].code).toContain('cachedExecutorIdleTimeout');
  });
});

it('chooses the levels of two caches together, so that both fit, in one finding', async () => {
  const second = [
    rdd(3, [2], { level: 'MEMORY_ONLY' }),
    rdd(2, [], { name: 'HadoopRDD', site: 'textFile at Job.scala:1' }),
  ];
  const log = new LogBuilder({ poolBytes: 230 * MIB }).stage(CACHED, COMPUTES).stage(second, COMPUTES);
  for (let round = 0; round < 3; round++)
    for (const rdds of [CACHED, second]) log.stage(rdds, [HITS, HITS, COMPUTES, COMPUTES]);
  const { findings, datasets, application } = await log.advise();
  expect(findings.map(({ kind }) => kind)).toEqual(['competing-caches']);
  expect(findings[0].savingSeconds).toBeLessThan(6 * 60);
  const held = datasets.map(({ advice }) => advice.levels.find(({ level }) => level === advice.recommendation.level));
  expect(held.map(({ recomputeFraction }) => recomputeFraction)).toEqual([0, 0]);
  expect(held[0].memoryBytes + held[1].memoryBytes).toBeLessThanOrEqual(application.storageMemoryBytes);
});

describe("a library's cache", () => {
  const halfMissed = (site, details = '', name?) => {
    const rdds = at('MEMORY_ONLY', { site, name });
    return new LogBuilder({ poolBytes: 100 * MIB })
      .stage(rdds, COMPUTES, { details })
      .stage(rdds, [HITS, HITS, COMPUTES, COMPUTES])
      .advise();
  };

  it('is changed through its setting', async () => {
    const { findings } = await halfMissed('map at ALS.scala:9');
    expect(findings).toMatchObject([
      { library: "MLlib's ALS", code: expect.stringContaining('setIntermediateStorageLevel') },
    ]);
  });

  it('is changed through another setting, if it is what ALS returns', async () => {
    const { findings } = await halfMissed('map at ALS.scala:9', '', 'userFactors');
    expect(findings[0].code).toContain('setFinalStorageLevel');
  });

  it('counts for no saving where it has none', async () => {
    expect(await halfMissed('map at KMeans.scala:9')).toMatchObject({
      savingSeconds: 0,
      findings: [{ library: 'MLlib', code: null }],
    });
  });

  it("is not the user's own file of the same name", async () => {
    const { findings } = await halfMissed('map at KMeans.scala:9', 'com.shop.KMeans$.main(KMeans.scala:30)');
    expect(findings[0].library).toBe(null);
  });
});

it('fits 153 caches on one screen, the largest saving first', async () => {
  const log = new LogBuilder();
  for (let index = 1; index <= 153; index++) {
    const rdds = [
      rdd(2 * index + 1, [2 * index], { level: 'MEMORY_ONLY_SER' }),
      rdd(2 * index, [], { name: 'HadoopRDD', site: 'textFile at Job.scala:1' }),
    ];
    log.stage(rdds, { ms: index % 10 === 0 ? 900_000 : 1000, bytes: index * 200 * MIB });
  }
  const advice = await log.advise();
  const savings = advice.findings.map(({ savingSeconds }) => savingSeconds);
  expect(savings).toEqual(savings.toSorted((left, right) => right - left));
  expect(savings).toHaveLength(153);
  const text = renderLogText(advice);
  expect(text).toMatch(/^\d+ changes would save[\s\S]*Folded +\d+ findings under 1%/);
  expect(text.split('\n').length).toBeLessThanOrEqual(42);
});

it('keeps secrets out, and hostile names as text', async () => {
  const hostile = '\u001b[2J<img src=x>|[a](http://e.example)';
  const settings = { 'spark.hadoop.fs.s3a.secret.key': 'hunter2', 'spark.executor.memory': '8g hunter2' };
  const log = new LogBuilder({ name: hostile, settings });
  const names = [
    hostile,
    's3a://key:hunter2@bucket/in.txt?sig=hunter2',
    'jdbc password=hunter2',
    "*(1) Filter (token#1 = 'hunter2')",
  ];
  for (const [index, name] of names.entries())
    log.stage([rdd(index + 1, [0], { level: 'DISK_ONLY', name }), FILE], { ...COMPUTES, ms: 2000 });
  const advice = await log.advise();
  const [text, markdown, chart] = [renderLogText(advice), renderLogMarkdown(advice), renderTimelineChart(advice)];
  expect(JSON.stringify(advice) + text + markdown + chart).not.toContain('hunter2');
  expect(text).toContain('<img src=x>');
  expect(text + markdown + chart).not.toContain('\u001b');
  expect(marked.parse(markdown) + chart).not.toMatch(/<img|<a /);
});

it('does not promise a saving from compression, since the log cannot show that the blocks shrink', async () => {
  const settings = { 'spark.serializer': 'org.apache.spark.serializer.KryoSerializer' };
  const [spilled, block] = [
    at('MEMORY_AND_DISK_SER', { partitions: 40 }),
    { ms: 2000, bytes: 200 * MIB, records: 1000 },
  ];
  const log = new LogBuilder({ poolBytes: 1024 * MIB, settings }).stage(spilled, { ...COMPUTES, ms: 600_000 });
  for (let pass = 0; pass < 5; pass++) log.stage(spilled, { ...block, ms: 200_000 });
  const [finding] = (await log.advise({ pageCacheBytes: 0, diskBytesPerSecond: 20 * MIB })).findings;
  expect(finding).toMatchObject({ kind: 'spilling', conf: { 'spark.rdd.compress': 'true' } });
  expect(finding).toMatchObject({ status: 'unconfirmed', doubt: expect.stringContaining('random numbers') });
  expect(finding.savingSeconds).toBeGreaterThan(60);
  expect(finding.savingRange[0]).toBeLessThanOrEqual(0);
});

it.each([
  [1, 'unconfirmed'],
  [2, 'confirmed'],
])('with %i hits to show what a miss costs, calls a partial cache %s', async (hits, status) => {
  const log = new LogBuilder({ poolBytes: 100 * MIB }).stage(CACHED, COMPUTES);
  for (let pass = 0; pass < 3; pass++) log.stage(CACHED, [pass < hits ? HITS : COMPUTES, COMPUTES, COMPUTES, COMPUTES]);
  expect((await log.advise()).findings).toMatchObject([{ kind: 'partial-cache', status }]);
});

it('keeps the disk of a cache whose code would otherwise run again', async () => {
  const source = at('MEMORY_AND_DISK', { partitions: 40 });
  const log = new LogBuilder({ poolBytes: 320 * MIB }).stage(source, COMPUTES);
  const spilled = { ms: 3000, bytes: 8 * MIB, records: 300_000 };
  for (let pass = 0; pass < 9; pass++) log.stage(source, [...Array(6).fill(HITS), ...Array(34).fill(spilled)]);
  const { findings, datasets } = await log.advise();
  expect(findings[0].levels[0].level).toBe('MEMORY_AND_DISK_SER');
  expect(datasets[0].advice.recommendation.level).toBe('MEMORY_ONLY_SER');
  expect(datasets[0].advice.warnings[0].id).toBe('may-change-results');
});

it.each([80, 100])('cuts a long name to a terminal of %i columns', async (columns) => {
  const named = at('MEMORY_AND_DISK_SER', { site: `map at ${'Long'.repeat(12)}.scala:1` });
  const advice = await new LogBuilder().stage(named, COMPUTES).stage(named, HITS).advise();
  const lines = renderLogText(advice, { columns }).split('\n');
  expect(lines.find((line) => line.endsWith('…'))).toHaveLength(columns);
});

describe('a checkpoint', () => {
  it('that computes its RDD again is a missing persist, and reading it back is no computation', async () => {
    const restored = [rdd(1, [2]), rdd(2, [], { name: 'ReliableCheckpointRDD' })];
    const log = new LogBuilder().stage(UNCACHED, COMPUTES).stage(UNCACHED, COMPUTES);
    const { findings } = await log.stage(restored, HITS).stage(restored, HITS).advise();
    expect(findings).toMatchObject([{ kind: 'missing-persist', rddId: 1, message: expect.stringContaining('twice') }]);
    expect(findings[0].savingSeconds).toBeGreaterThan(50);
  });

  it('that is local is not a cache to remove', async () => {
    const blocks = at('MEMORY_AND_DISK', { site: 'localCheckpoint at Job.scala:4' });
    expect(await new LogBuilder().stage(blocks, COMPUTES).advise()).toMatchObject({
      savingSeconds: 0,
      findings: [{ library: 'localCheckpoint()', code: null }],
    });
  });
});

it("knows an RDD's local checkpoint by the stages that read it", async () => {
  const restored = [rdd(1, [2], { level: 'MEMORY_AND_DISK' }), rdd(2, [], { name: 'LocalCheckpointRDD' })];
  const { datasets } = await new LogBuilder().stage(at('MEMORY_AND_DISK'), COMPUTES).stage(restored, HITS).advise();
  expect(datasets).toMatchObject([{ rddId: 1, library: 'localCheckpoint()', hits: 4 }]);
});

describe('a DataFrame that is cached a second time', () => {
  const twice = ({ file = 'a.csv', bytes = COMPUTES.bytes, isReleased = true }) => {
    const log = new LogBuilder();
    const batches = { ...HITS, records: 30 };
    const use = (id, Location, computes) => {
      const scan = { nodeName: 'Scan csv', simpleString: 'FileScan csv', metadata: { Location }, children: [] };
      const plan = [{ nodeName: 'InMemoryTableScan', simpleString: 'InMemoryTableScan', children: [scan] }];
      const rdds = [rdd(id, [id - 1], { level: 'MEMORY_AND_DISK', name: 'FileScan csv' }), rdd(id - 1, [])];
      log
        .query(1, plan)
        .stage(rdds, computes)
        .stage([rdd(10 + id, [id]), ...rdds], batches);
      log.query(1, plan).stage([rdd(20 + id, [id]), ...rdds], batches);
    };
    use(1, 'a.csv', COMPUTES);
    if (isReleased) log.unpersist(1);
    use(3, file, { ...COMPUTES, bytes });
    return log;
  };

  it('was released too soon, by the time of its second write', async () => {
    const { findings } = await twice({}).advise();
    expect(findings).toMatchObject([{ kind: 'early-unpersist', rddId: 1 }]);
    expect(findings[0].savingSeconds).toBeGreaterThan(50);
    expect(findings[0].savingSeconds).toBeLessThan(62);
  });

  it.each([{ file: 'b.csv' }, { bytes: 30 * MIB }, { isReleased: false }])('was not, with %o', async (changes) => {
    expect(await summary(twice(changes))).toEqual([]);
  });
});

it.each([
  [60_000, 6000],
  [6000, 60_000],
])('saves no more than the shorter of two queries over one file, of %i and %i ms', async (...times) => {
  const scan = { nodeName: 'Scan csv', simpleString: 'FileScan csv', metadata: { Location: 'a.csv' }, children: [] };
  const log = new LogBuilder();
  for (const [id, ms] of times.entries()) log.query(1, [scan]).stage([rdd(id, [])], { ...COMPUTES, ms, bytes: MIB });
  const { findings } = await log.advise();
  expect(findings).toMatchObject([{ kind: 'missing-persist' }]);
  expect(findings[0].savingRange[1]).toBeLessThanOrEqual(6.01);
});
