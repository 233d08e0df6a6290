import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { XMLValidator } from 'fast-xml-parser';
import { marked } from 'marked';
import { describe, expect, it } from 'vitest';
import { FINDING_KINDS } from '../../../advisor/log/findings/log-advice.js';
import { renderLogMarkdown } from '../../../reports/log/markdown.js';
import { renderLogText } from '../../../reports/log/text.js';
import { renderTimelineChart } from '../../../reports/log/timeline-chart.js';
import { zipOf } from '../../readers/event-log/source/support.js';
import { scratchDirectory, writeInto } from '../../support/scratch.js';
import { expectConsistent } from './consistency.js';
import { adviseBytes, adviseFile } from './log-builder.js';

const FIXTURES = 'test/advisor/log/fixtures';
const RECORDED = JSON.parse(readFileSync('docs/measurements/closed-loop.json', 'utf8'));
const kindsIn = async (name) => (await adviseFile(`${FIXTURES}/${name}.gz`)).findings.map(({ kind }) => kind);
const plain = (name) => gunzipSync(readFileSync(`${FIXTURES}/${name}.gz`));

describe('the logs of the closed loop', () => {
  const mistaken = RECORDED.filter(({ mistake }) => mistake !== null);

  it('have every kind of finding among them', () => {
    expect(new Set(mistaken.map(({ mistake }) => mistake))).toEqual(new Set(FINDING_KINDS));
  });

  it.each(mistaken)('show $job, and no longer once it is fixed', async ({ job, mistake }) => {
    expect(await kindsIn(job)).toContain(mistake);
    expect(await kindsIn(`${job}.mended`)).not.toContain(mistake);
  });

  // A known miss fails here once it is fixed, and must then leave this list.
  const KNOWN_MISSES = ['needless-persist-dataframe', 'never-released', 'spilling', 'wrong-level'];
  const findingOf = async ({ job, mistake }) =>
    (await adviseFile(`${FIXTURES}/${job}.gz`)).findings.find(({ kind }) => kind === mistake);

  it.each(mistaken)(
    'give $job a saving within a factor of 1.5 of the measured one, unless it is a known miss',
    async (own) => {
      const ratio = (await findingOf(own)).savingSeconds / own.rounds[0].mended.measuredSeconds;
      expect(Math.abs(Math.log(ratio)) <= Math.log(1.5), `ratio ${ratio}`).toBe(!KNOWN_MISSES.includes(own.job));
    },
  );

  it.each(mistaken)('confirm $job only if the log proves it', async (own) => {
    // The log of the DataFrame does not show in which mode it reads its CSV file.
    const unproved = [
      'missing-persist-dataframe',
      'missing-persist-python',
      'never-released',
      'lost-blocks',
      'wrong-level',
    ];
    expect((await findingOf(own)).status).toBe(unproved.includes(own.job) ? 'unconfirmed' : 'confirmed');
  });

  it.each(RECORDED)('give $job an answer that agrees with itself', async ({ job }) => {
    expectConsistent(await adviseFile(`${FIXTURES}/${job}.gz`));
  });

  it.each(RECORDED.filter(({ mistake }) => mistake === null))('give $job no finding', async ({ job }) => {
    expect(await kindsIn(job)).toEqual([]);
  });

  it("write each change in the job's language", async () => {
    const codeOf = async (name) => (await adviseFile(`${FIXTURES}/${name}.gz`)).findings[0].code;
    expect(await codeOf('missing-persist')).toContain('rdd.persist(StorageLevel.MEMORY_ONLY());');
    expect(await codeOf('missing-persist-dataframe')).toContain('df.persist(');
    expect(await codeOf('missing-persist-python')).toMatch(
      /^from pyspark import StorageLevel\nrdd\.persist\(StorageLevel\.\w+\)$/,
    );
  });

  it.each(mistaken)('keep escape codes and tags as text, in whatever name of $job', async ({ job }) => {
    const isName = /^(Name|Callsite|Stage Name|App Name|Spark Version|Removed Reason|description|Location|Format)$/;
    const planted = (key, value) => (isName.test(key) && typeof value === 'string' ? `${value}\u001b<img>` : value);
    const lines = plain(job).toString().trimEnd().split('\n');
    const advice = await adviseBytes(lines.map((line) => `${JSON.stringify(JSON.parse(line), planted)}\n`).join(''));
    const [text, markdown, chart] = [renderLogText(advice), renderLogMarkdown(advice), renderTimelineChart(advice)];
    expect(text).toContain('\\u001b<img>');
    expect(text + markdown + chart).not.toContain('\u001b');
    expect(marked.parse(markdown) + chart).not.toContain('<img>');
  });

  it('hold no path of the machine that made them', () => {
    const names = readdirSync(FIXTURES).filter((name) => name.endsWith('.gz'));
    for (const name of names) expect(plain(name.slice(0, -3)).toString()).not.toMatch(/\/(tmp|home|root|work|usr)\//);
  });
});

it("gives the sizes that Spark's block managers held within 2%, apart from the known misses", async () => {
  const [compared, misses] = [[], []];
  for (const name of readdirSync('profiles/evidence').filter((file) => /^[^.]+\.[^.]+\.log\.gz$/.test(file))) {
    const [summary] = JSON.parse(readFileSync(`profiles/evidence/${name.split('.')[0]}.json`, 'utf8')).workloads;
    const advice = await adviseFile(`profiles/evidence/${name}`);
    expectConsistent(advice);
    const [{ sizeBytes, level }] = advice.datasets;
    if (sizeBytes === null) continue;
    const error = sizeBytes / (level === 'MEMORY_ONLY' ? summary.objectBytes : summary.serializedBytes) - 1;
    compared.push(name);
    if (Math.abs(error) >= 0.02) misses.push(name);
  }
  expect(compared).toHaveLength(55);
  // This one is scaled up from a quarter of its partitions or fewer.
  expect(misses).toEqual(['word-count.serialized.log.gz']);
});

it('gives the same advice from every container of one log', async () => {
  const [whole, folder] = [plain('partial-cache'), scratchDirectory()];
  const half = whole.indexOf('\n', whole.length / 2) + 1;
  writeInto(folder, 'eventlog_v2_app/events_1_app', whole.subarray(0, half));
  writeInto(folder, 'eventlog_v2_app/events_2_app', whole.subarray(half));
  const paths = [
    ...['gz', 'zstd', 'lz4', 'snappy', 'lzf'].map((codec) => `${FIXTURES}/partial-cache.${codec}`),
    writeInto(folder, 'log.zip', zipOf({ app: whole })),
    `${folder}/eventlog_v2_app`,
  ];
  const expected = await adviseBytes(whole);
  for (const path of paths) expect(await adviseFile(path), path).toEqual(expected);
});

describe('whatever is left of a log gives an answer in numbers', () => {
  const logs = [
    'competing-caches',
    'lost-blocks',
    'missing-persist-dataframe',
    'healthy-dataframe',
    'never-released',
  ].map(plain);
  const anyLog = fc
    .nat(logs.length - 1)
    .map((place) => ({ bytes: logs[place], [fc.toStringMethod]: () => `log ${place}` }));
  const isSound = (advice) => {
    expect(
      JSON.stringify(advice, (_, value) => (typeof value === 'number' && !Number.isFinite(value) ? 'NaN' : value)),
    ).not.toContain('"NaN"');
    expect(renderLogText(advice) + renderLogMarkdown(advice)).not.toMatch(/NaN|Infinity|undefined/);
    expectConsistent(advice);
    expect(XMLValidator.validate(renderTimelineChart(advice))).toBe(true);
  };
  const share = fc.double({ min: 0, max: 1, maxExcluded: true, noNaN: true });
  const shares = fc.nat(9999).map((count) => count / 10_000);

  it('when it is cut at any byte', () =>
    fc.assert(
      fc.asyncProperty(anyLog, fc.oneof(shares, share), async ({ bytes: log }, cut) => {
        const advice = await adviseBytes(log.subarray(0, Math.floor(cut * (log.length - 1))));
        expect(advice.application.complete).toBe(false);
        isSound(advice);
      }),
      { seed: 1, numRuns: 40 },
    ));

  it('when a run of its lines is missing', () =>
    fc.assert(
      fc.asyncProperty(anyLog, shares, fc.nat(80), async ({ bytes: log }, start, count) => {
        const lines = log.toString().split('\n');
        isSound(await adviseBytes(lines.toSpliced(start * lines.length, count).join('\n')));
      }),
      { seed: 2, numRuns: 40 },
    ));

  it('when a field has a value of any kind', () => {
    const fields = [
      'RDD ID',
      'Parent IDs',
      'Number of Partitions',
      'Bytes Read',
      'Records Read',
      'Finish Time',
      'Launch Time',
      'Partition ID',
      'Maximum Onheap Memory',
      'Total Cores',
      'Name',
      'Scope',
      'Replication',
      'Stage ID',
      'nodeName',
      'children',
    ];
    const values = fc.constantFrom(null, -1, 0, 0.5, 1e300, 2 ** 52, 'text', [], [1e9], {});
    return fc.assert(
      fc.asyncProperty(
        anyLog,
        fc.constantFrom(...fields),
        values,
        fc.integer({ min: 1, max: 3 }),
        async ({ bytes: log }, field, value, every) => {
          let seen = 0;
          const damage = (key, own) => (key === field && seen++ % every === 0 ? value : own);
          const lines = log.toString().trimEnd().split('\n');
          isSound(await adviseBytes(lines.map((line) => `${JSON.stringify(JSON.parse(line), damage)}\n`).join('')));
        },
      ),
      { seed: 3, numRuns: 60 },
    );
  });
});
