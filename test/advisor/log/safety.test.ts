import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { nameOfPath, overlapOf } from '../../../core/spark/places.js';
import { renderLogMarkdown } from '../../../reports/log/markdown.js';
import { renderLogText } from '../../../reports/log/text.js';
import { expectConsistent } from './consistency.js';
import { COMPUTES, FILE, LogBuilder, node, rdd } from './log-builder.js';

const scan = (location = 'file:/in/orders', format = 'parquet', columns = 'a#1') =>
  node(`Scan ${format} `, `FileScan ${format} [${columns}]`, [], {
    metadata: { Location: `InMemoryFileIndex(1 paths)[${location}]` },
  });
const project = (text, child = scan()) => node('Project', `Project [${text} AS h#2]`, [child]);
const shared = (child = scan()) => project('sha2(a#1, 256)', child);
const insert = (path) =>
  node(
    'Execute InsertIntoHadoopFsRelationCommand',
    `Execute InsertIntoHadoopFsRelationCommand ${path}, false, Parquet, [path=x], Overwrite, [a]`,
  );

/** Two queries compute `plan`. The second wraps it in `after`, and `commands` run last. */
async function repeatOf({ plan = shared(), after = (own) => own, commands = [], earlier = [] }) {
  const log = new LogBuilder();
  for (const root of earlier) log.query(5, [], { root });
  log.query(1, [plan]).stage([rdd(100, [])], COMPUTES);
  log.query(1, [after(plan)]).stage([rdd(101, [])], COMPUTES);
  for (const root of commands) log.query(5, [], { root });
  const advice = await log.advise();
  expectConsistent(advice);
  expect(advice.findings).toHaveLength(1);
  const [finding] = advice.findings;
  expect(finding.status).toBe(finding.safety === 'safe' ? 'confirmed' : 'unconfirmed');
  return { ...finding, advice };
}

describe('adding a cache, from a log', () => {
  const above = (name, text) => (plan) => node(name, `${name} ${text}`, [plan]);
  const sorted = (plan) => node('Sort', 'Sort [h#2 ASC NULLS FIRST], true, 0', [plan]);

  it.each([
    ['a plain query', {}],
    ['a write elsewhere', { commands: [insert('file:/in/orders-2')] }],
    ['a write to its source before it is read', { earlier: [insert('file:/in/orders')] }],
    ['a sorted limit', { after: (plan) => node('GlobalLimit', 'GlobalLimit 5', [sorted(plan)]) }],
    [
      'a rank',
      {
        after: above(
          'Window',
          '[rank(h#2) windowspecdefinition(h#2, specifiedwindowframe(RowFrame, unboundedpreceding$(), currentrow$())) AS r#3]',
        ),
      },
    ],
    ['the time of the run in a later column', { after: (plan) => project('2023-11-14 22:13:20.1', plan) }],
    [
      'the drop of another table',
      { commands: [node('DropTable', 'DropTable V2SessionCatalog(c), default.totals, true')] },
    ],
  ])('is safe with %s', async (_, job) => {
    expect(await repeatOf(job)).toMatchObject({
      safety: 'safe',
      safetyReason: expect.stringContaining('no other job writes'),
    });
  });

  it.each([
    ['random values', { plan: project('rand(42)') }],
    ['a random split', { after: above('Sample', '0.0, 0.5, false, 7') }],
    ['row ids', { after: (plan) => project('monotonically_increasing_id()', plan) }],
    ['corrupt records', { plan: shared(scan('file:/in/a', 'json', 'a#1,_corrupt_record#2')) }],
    ['a write to its source', { commands: [insert('file:///in/./orders/')] }],
    ['a write to a parent of its source', { commands: [insert('file:/in')] }],
    ['a write to a partition of its source', { commands: [insert('file:/in/orders/day=1')] }],
  ])('is unsafe with %s, and then comes without code', async (_, job) => {
    const { safety, code, savingSeconds, advice } = await repeatOf(job);
    expect([safety, code, savingSeconds]).toEqual(['unsafe', null, null]);
    expect(renderLogText(advice)).toMatch(/Not safe +Do not cache it/);
    expect(renderLogMarkdown(advice)).toContain('## Not safe: Do not cache it');
  });

  it.each([
    ['a CSV file, whose mode is not logged', { plan: shared(scan('file:/in/a', 'csv')) }],
    ['a database', { plan: shared(node('Scan JDBCRelation(t)', 'Scan JDBCRelation(t) [a#1]')) }],
    ['a function that is not known', { plan: project('shout(a#1)') }],
    ['an operator that is not known', { after: above('GpuSomething', '') }],
    ['a plan that is cut short', { plan: project('sha2(a#1, 256), ... 3 more fields') }],
    ['the time of the run', { plan: project('datediff(2023-11-14, a#1)') }],
    [
      'a running sum over rows',
      {
        after: above(
          'Window',
          '[sum(h#2) windowspecdefinition(h#2, specifiedwindowframe(RowFrame, -1, currentrow$())) AS r#3]',
        ),
      },
    ],
    ['dropDuplicates', { after: above('HashAggregate', '(keys=[h#2], functions=[first(a#1, false)])') }],
    ['a path that is cut short', { plan: shared(scan('s3://b/lo...')), commands: [insert('s3a://b/long/x')] }],
    ['a command that names no place', { commands: [node('Execute MergeIntoCommand')] }],
  ])('is unknown with %s, and still says what it might save', async (_, job) => {
    const { safety, doubt, savingSeconds } = await repeatOf(job);
    expect([safety, savingSeconds > 0]).toEqual(['unknown', true]);
    expect(doubt).toMatch(/not known to leave the results as they are\. .* Check that/);
  });

  it('says what it assumes of the code behind an RDD', async () => {
    const rdds = [rdd(1, [0]), FILE];
    const [finding] = (await new LogBuilder().stage(rdds, COMPUTES).stage(rdds, COMPUTES).advise()).findings;
    expect(finding).toMatchObject({
      status: 'confirmed',
      safetyReason: expect.stringContaining('new object for each record'),
    });
  });

  it('is unknown once the job saves an RDD, since the log does not say where', async () => {
    const rdds = [rdd(1, [0]), FILE];
    const log = new LogBuilder()
      .stage(rdds, COMPUTES)
      .stage(rdds, COMPUTES, { action: 'saveAsTextFile at Job.scala:9' });
    expect((await log.advise()).findings).toMatchObject([{ status: 'unconfirmed', safety: 'unknown' }]);
  });

  it("shows no partition's value", async () => {
    const { advice } = await repeatOf({ plan: shared(scan('file:/in/users/email=PRIVATE/part-0.parquet')) });
    expect(advice.findings[0].name).toContain('users');
    expect(JSON.stringify(advice)).not.toContain('PRIVATE');
  });
});

describe('two paths', () => {
  const segments = fc.array(fc.constantFrom('a', 'b', 'ab', 'day=1'), { minLength: 1, maxLength: 4 });
  const spelled = (folders) =>
    fc
      .tuple(
        fc.constantFrom('', 'file:', 'file://'),
        fc.constantFrom('/', '//', '/./', '/x/../'),
        fc.constantFrom('', '/'),
      )
      .map(([scheme, slash, end]) => `${scheme}/${folders.join(slash)}${end}`);
  const path = segments.chain((folders) => spelled(folders).map((text) => ({ folders, text })));
  const startsWith = (long, short) => short.every((name, depth) => long[depth] === name);

  it('overlap just where one holds the other, however they are spelled', () => {
    fc.assert(
      fc.property(path, path, (left, right) => {
        const isNested = startsWith(left.folders, right.folders) || startsWith(right.folders, left.folders);
        expect(overlapOf({ path: left.text }, { path: right.text })).toBe(isNested ? 'yes' : 'no');
      }),
      { seed: 1 },
    );
  });

  it('are never told apart by a pattern, a cut or a relative name that could be the other', () => {
    fc.assert(
      fc.property(segments, segments, fc.nat(), (folders, more, length) => {
        const [whole, other] = [`/${[...folders, ...more].join('/')}`, { path: `/${folders.join('/')}` }];
        const start = whole.slice(0, 1 + (length % whole.length));
        for (const place of [{ path: start, isCut: true }, { path: `${start}*` }, { path: whole.slice(1) }]) {
          expect([overlapOf(place, other), overlapOf(other, place)]).not.toContain('no');
        }
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it.each([
    ['s3a://bucket/sales/day=3/hour=4', 'sales'],
    ['file:/in/orders/*.parquet', 'orders'],
    ['file:/in/orders/part-00000-a.parquet', 'orders'],
    ['file:/in/orders.csv', 'orders.csv'],
  ])('%s is named %s', (full, name) => {
    expect(nameOfPath(full)).toBe(name);
  });
});
