import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MIB } from '../../../core/units.js';
import { expectConsistent } from './consistency.js';
import { adviseBytes, COMPUTES, FILE, HITS, LogBuilder, node, rdd } from './log-builder.js';

const at = (level, options = {}) => [rdd(1, [0], { level, ...options }), FILE];
const [CACHED, UNCACHED] = [at('MEMORY_ONLY'), at('NONE')];
const findingsOf = async (log) => {
  const advice = await log.advise();
  expectConsistent(advice);
  return advice.findings;
};
const csv = (path = 'a.csv') =>
  node('Scan csv', 'FileScan csv [a#1]', [], { metadata: { Location: `Index[${path}]` } });
const text = node('Scan text', 'FileScan text [a#1]', [], { metadata: { Location: 'Index[a.txt]' } });
const hashed = (source) => node('Project', 'Project [sha2(a#1) AS h#2]', [source]);
const batch = (number) => ({ description: `\nid = a\nrunId = b\nbatch = ${number}` });

/** Each step is a query of one stage, which makes an RDD of its own. */
function queries(steps, options?) {
  const log = new LogBuilder(options);
  for (const [place, { plan = hashed(csv()), task = COMPUTES, parent = undefined, ...origin }] of steps.entries()) {
    const parents = parent === undefined ? [] : [rdd(parent, [], { site: 'Scan at Job.scala:1' })];
    const rdds = [rdd(100 + place, parent === undefined ? [] : [parent]), ...parents];
    log.query(1, [plan], origin).stage(rdds, task, { action: origin.description ?? 'count at Job.scala:20' });
  }
  return log;
}

describe('one plan', () => {
  const existing = (id) => hashed(node('Scan ExistingRDD', `Scan ExistingRDD[a#${id}]`));
  const local = (id) => hashed(node('LocalTableScan', `LocalTableScan [a#${id}]`));
  const overwrite = node(
    'Execute InsertIntoHadoopFsRelationCommand',
    'Execute InsertIntoHadoopFsRelationCommand s3a://b/in/a.csv, false',
    [csv('other.csv')],
  );
  const shown = node('CollectLimit', 'CollectLimit 21', [hashed(csv())]);

  it.each([
    ['the same file', [{ plan: hashed(text) }, { plan: hashed(text) }]],
    [
      'the same RDD',
      [
        { plan: existing(1), parent: 1 },
        { plan: existing(1), parent: 1 },
      ],
    ],
    ['the same local rows', [{ plan: local(1) }, { plan: local(1) }]],
  ])('over %s is a confirmed repeat', async (_, steps) => {
    expect(await findingsOf(queries(steps))).toMatchObject([{ kind: 'missing-persist', status: 'confirmed' }]);
  });

  it.each([
    ['two micro-batches', [batch(0), batch(1)]],
    [
      'new RDDs',
      [
        { plan: existing(1), parent: 1 },
        { plan: existing(5), parent: 2 },
      ],
    ],
    [
      'two checkpoints with the same columns',
      [
        { plan: existing(1), parent: 1 },
        { plan: existing(1), parent: 2 },
      ],
    ],
    ['new local rows', [{ plan: local(1) }, { plan: local(5) }]],
    ['another path', [{}, { plan: hashed(csv('b.csv')) }]],
    ['another version of a source', [{}, { task: { ...COMPUTES, bytes: 33 * MIB } }]],
    ['other offsets', [{ task: { ms: 60_000, records: 500 } }, { task: { ms: 60_000, records: 510 } }]],
    ['a file that the job rewrote', [{}, { root: overwrite }, {}]],
    ['a few rows', [{ root: shown }, { root: shown }, {}]],
  ])('over %s is no repeat', async (_, steps) => {
    expect(await findingsOf(queries(steps))).toEqual([]);
  });

  it('that runs twice in each micro-batch is one finding, which also unpersists', async () => {
    const findings = await findingsOf(
      queries([0, 0, 1, 1, 2, 2].map((number) => ({ ...batch(number), plan: hashed(text) }))),
    );
    expect(findings).toMatchObject([
      { status: 'confirmed', reason: expect.stringContaining('twice in one micro-batch') },
    ]);
    expect(findings[0].code).toContain('df.unpersist()');
    expect(findings[0].savingRange[1]).toBeLessThanOrEqual(3 * 60);
  });

  it.each([
    ['_SPARK_CONNECT_PYTHON', 'from pyspark'],
    ['_SPARK_CONNECT_SCALA', 'import org.apache'],
  ])('from the client %s gets code in its language', async (client, start) => {
    const origin = { description: 'Spark Connect - session_id: "1"', details: `client_type: "${client}"` };
    const [{ code, name }] = await findingsOf(queries([origin, origin]));
    expect(code.startsWith(start)).toBe(true);
    expect(name).toContain('from Spark Connect');
  });
});

describe('an RDD is not repeated', () => {
  it.each(['first', 'take', 'isEmpty', 'sortByKey'])('by %s', async (verb) => {
    const log = new LogBuilder().stage(UNCACHED, COMPUTES, { action: `${verb} at Job.scala:5` });
    expect(await findingsOf(log.stage(UNCACHED, COMPUTES))).toEqual([]);
  });

  it('inside an operator, but above it', async () => {
    const inner = rdd(2, [1], { site: 'distinct at Job.scala:2' });
    const outer = (id) => [{ ...rdd(id, [2]), Scope: inner.Scope }, inner, ...UNCACHED];
    const log = new LogBuilder().stage(outer(3), COMPUTES).stage(outer(4), COMPUTES);
    expect(await findingsOf(log)).toMatchObject([{ kind: 'missing-persist', rddId: 1 }]);
  });
});

describe('a task that reads several caches', () => {
  const other = [
    rdd(3, [2], { level: 'MEMORY_ONLY' }),
    rdd(2, [], { name: 'HadoopRDD', site: 'textFile at Job.scala:1' }),
  ];
  const zipped = [rdd(4, [1, 3]), ...CACHED, ...other];
  const counts = async (log) =>
    (await log.advise()).datasets.map(({ hits, misses, sizeBytes }) => [hits, misses, sizeBytes]);

  it('blames a miss on the one that missed', async () => {
    const log = new LogBuilder().stage(CACHED, COMPUTES).stage(CACHED, HITS);
    log.stage(other, { ...COMPUTES, bytes: 10 * MIB }).stage(other, { ...HITS, bytes: 50 * MIB });
    log.stage(zipped, { ...COMPUTES, bytes: 90 * MIB });
    expect(await counts(log)).toEqual([
      [8, 0, 320 * MIB],
      [4, 4, 200 * MIB],
    ]);
  });

  it('missed both if it repeats the task that computed both', async () => {
    const log = new LogBuilder().stage(zipped, COMPUTES).stage(zipped, COMPUTES);
    expect(await counts(log)).toEqual([
      [0, 4, null],
      [0, 4, null],
    ]);
  });

  it.each([
    ['hit if it is quick', HITS, 0],
    ['missed if it takes as long again', { ...HITS, ms: 9000 }, 4],
  ])('and finds a child as large as its parent %s', async (_, task, misses) => {
    const child = [rdd(2, [1], { level: 'MEMORY_ONLY' }), ...CACHED];
    const log = new LogBuilder()
      .stage(CACHED, COMPUTES)
      .stage(child, { ...HITS, ms: 9000 })
      .stage(child, task);
    expect((await log.advise()).datasets[1].misses).toBe(misses);
  });
});

describe('a cache that is never read', () => {
  it('is confirmed only by a complete log', async () => {
    const log = new LogBuilder().stage(CACHED, COMPUTES);
    expect(await findingsOf(log)).toMatchObject([{ kind: 'needless-persist', status: 'confirmed' }]);
    const cut = await adviseBytes(log.text({ hasEnded: false }));
    expect(cut).toMatchObject({ savingSeconds: 0, findings: [{ status: 'unconfirmed' }] });
    expect(cut.findings[0].message).not.toContain('never');
  });

  const loop = (readRounds) => {
    const log = new LogBuilder();
    for (const id of [1, 2, 3]) {
      const rdds = [
        rdd(2 * id + 1, [2 * id], { level: 'MEMORY_ONLY', site: 'map at Job.scala:7' }),
        rdd(2 * id, [], { name: 'HadoopRDD', site: 'textFile at Job.scala:1' }),
      ];
      log.stage(rdds, COMPUTES);
      if (id <= readRounds) log.stage(rdds, HITS);
      log.unpersist(2 * id + 1);
    }
    return findingsOf(log);
  };

  it('is one finding for a whole loop', async () => {
    expect(await loop(0)).toMatchObject([{ status: 'confirmed', rddIds: [3, 5, 7] }]);
  });

  it("stays if the loop's other rounds need the same line", async () => {
    expect(await loop(2)).toEqual([]);
  });

  it.each([
    [true, '-- Remove the statement CACHE TABLE sales.'],
    [false, '// Remove spark.catalog.cacheTable("sales").'],
  ])('is removed as it was made, by SQL: %s', async (isSql, code) => {
    const log = new LogBuilder();
    if (isSql) log.query(1, [], { root: node('CacheTable', 'CacheTable SubqueryAlias sales, [sales], false') });
    log.query(1).stage(at('MEMORY_AND_DISK', { name: 'In-memory table sales' }), COMPUTES);
    expect(await findingsOf(log)).toMatchObject([{ code }]);
  });
});

it.each([
  ['The executor with id 1 was deleted by a user or the framework.', 'lost executor', 'unconfirmed'],
  ['Executor killed by driver.', 'idle executor', 'confirmed'],
])('takes "%s" for a %s', async (why, words, status) => {
  const log = new LogBuilder({ settings: { 'spark.dynamicAllocation.cachedExecutorIdleTimeout': '60s' } });
  const again = { ...COMPUTES, executor: '3' };
  log
    .executor('3', 4096 * MIB)
    .stage(CACHED, COMPUTES)
    .lose('1', why)
    .stage(CACHED, [again, HITS, again, HITS]);
  expect(await findingsOf(log)).toMatchObject([
    { kind: 'lost-blocks', status, reason: expect.stringContaining(words) },
  ]);
});

describe('cached reads of Parquet', () => {
  const columns = (table, count) => Array.from({ length: count }, (_, place) => `${table}_${place}#${place}`);
  /** Two tables of 20 columns that take 10 s to cache, and three queries that read 2 columns of each. */
  function tables(scanMs, wrap = (scan) => scan) {
    const log = new LogBuilder();
    const caches = ['sales', 'items'].map((table, place) => {
      const scan = node('Scan parquet', `FileScan parquet [${columns(table, 20)}]`, [], {
        metadata: { Location: `Index[s3a://b/${table}]` },
        metrics: [{ name: 'scan time', accumulatorId: place }],
      });
      const plan = wrap(scan);
      const own = [
        rdd(2 * place + 1, [2 * place], {
          level: 'MEMORY_AND_DISK',
          name: `*(1) ${plan.simpleString} +- ${scan.simpleString}`,
        }),
        rdd(2 * place, []),
      ];
      return { own, read: node('InMemoryTableScan', `InMemoryTableScan [${columns(table, 2)}]`, [plan]) };
    });
    for (let query = 0; query < 3; query++) {
      log.query(
        1,
        caches.map(({ read }) => read),
      );
      for (const [place, { own }] of caches.entries()) {
        if (query === 0)
          log.stage(own, { ms: 10_000, bytes: 5000, records: 300_000 }, { metrics: { [place]: scanMs } });
        log.stage([rdd(10 + 2 * query + place, [own[0]['RDD ID']]), ...own], { ...HITS, records: 30 });
      }
    }
    return log;
  }

  it('are named, and cost what the log timed less the scans of the columns that are read', async () => {
    const advice = await tables(4000).advise();
    expectConsistent(advice);
    expect(advice.datasets.map(({ name }) => /from (\w+)/.exec(name)[1])).toEqual(['sales', 'items']);
    expect(advice.findings).toMatchObject([{ kind: 'needless-persist', status: 'confirmed', rddIds: [1, 3] }]);
    expect(advice.savingSeconds).toBeCloseTo(2 * (10 - 3 * 1 * (2 / 20)), 2);
    expect(advice.datasets[0].recomputeSeconds).toBeCloseTo(0.1, 2);
  });

  it('are not confirmed as needless where the scan is most of the time', async () => {
    expect((await tables(39_000).advise()).savingSeconds).toBe(0);
  });

  it('are not judged by the scan where the plan computes too', async () => {
    const computed = (scan) => node('Project', `Project [sha2(${scan.simpleString.slice(18, 27)}) AS h#99]`, [scan]);
    expect((await tables(4000, computed).advise()).savingSeconds).toBe(0);
  });
});

it('takes the recompute time from an action that ran without the cache', async () => {
  const log = new LogBuilder()
    .stage(UNCACHED, { ...COMPUTES, ms: 20_000 })
    .stage(CACHED, COMPUTES)
    .stage(CACHED, HITS);
  expect((await log.advise()).datasets[0].recomputeSeconds).toBeCloseTo(20, 0);
});

it("counts the stages before a DataFrame's shuffle, which each query without the cache would run again", async () => {
  const frame = [
    rdd(3, [2], { level: 'MEMORY_AND_DISK', name: '*(2) HashAggregate' }),
    rdd(2, [1], { name: 'ShuffledRowRDD' }),
  ];
  const log = new LogBuilder().query(1).stage(UNCACHED, COMPUTES).stage(frame, { ms: 2000, shuffle: MIB });
  for (const id of [4, 5, 6]) log.query(1).stage([rdd(id, [3]), ...frame], { ...HITS, ms: 1500, records: 30 });
  const { datasets, findings } = await log.advise();
  expect(datasets[0].recomputeSeconds).toBeGreaterThan(60);
  expect(findings).toEqual([]);
});

it("names a library's level as its setting does, also in Python", async () => {
  const rdds = at('MEMORY_ONLY', { site: 'map at ALS.scala:9' });
  const log = new LogBuilder({ poolBytes: 100 * MIB }).stage(rdds, COMPUTES, { action: 'fit at job.py:3' });
  expect(await findingsOf(log.stage(rdds, [HITS, HITS, COMPUTES, COMPUTES]))).toMatchObject([
    {
      status: 'unconfirmed',
      change: expect.stringMatching(/ MEMORY_AND_DISK\.$/),
      code: 'als.setIntermediateStorageLevel("MEMORY_AND_DISK")',
    },
  ]);
});

it('gives any run of actions an answer that agrees with itself', () => {
  const step = fc.record({
    id: fc.integer({ min: 1, max: 4 }),
    level: fc.constantFrom('NONE', 'MEMORY_ONLY', 'MEMORY_AND_DISK', 'MEMORY_ONLY_SER'),
    tasks: fc.array(fc.constantFrom(COMPUTES, HITS, { ...COMPUTES, ms: 900 }), { minLength: 4, maxLength: 4 }),
    releases: fc.boolean(),
  });
  const run = fc.asyncProperty(
    fc.array(step, { minLength: 1, maxLength: 10 }),
    fc.constantFrom(100, 4096),
    async (steps, poolMib) => {
      const log = new LogBuilder({ poolBytes: poolMib * MIB });
      for (const { id, level, tasks, releases } of steps) {
        log.stage([rdd(id, [0], { level, site: `map at Job.scala:${id % 3}` }), FILE], tasks);
        if (releases) log.unpersist(id);
      }
      await findingsOf(log);
    },
  );
  return fc.assert(run, { seed: 4, numRuns: 150 });
});
