import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { ROOT, start } from '../../../support/processes.js';
import { CODECS, fixture, folderOf, hearOnly, LINES, linesOf, PLAIN, saved, WHOLE, zipOf } from './support.js';

const JOB_STARTS = LINES.flatMap((line, index) => (line.includes('SparkListenerJobStart') ? [index] : []));
const databricks = (part, lines) => `{"Event":"DBCEventLoggingListenerMetadata","Rollover Number":${part}}\n${lines}`;
const asWhole = (...ids) => ({ events: WHOLE.events, ids });

async function advise(...logs) {
  const bytes = Buffer.concat(logs.map((name) => readFileSync(`${ROOT}test/advisor/log/fixtures/${name}.gz`)));
  const words = [`${ROOT}dist/bin/advise.js`, '--event-log', saved(bytes), '--format', 'json'];
  return JSON.parse((await start(process.execPath, words).ended).stdout);
}

it.each([
  ['partial-cache', 'log-repeated'],
  ['spilling', 'log-other-application'],
])('answers as for the log alone where %s is appended to it, and warns', async (appended, id) => {
  const [alone, joined] = [await advise('partial-cache'), await advise('partial-cache', appended)];
  expect(joined).toEqual({
    ...alone,
    warnings: [{ id, message: expect.stringMatching(/line \d+/) }, ...alone.warnings],
  });
});

it.each(CODECS)('hears a run once that is three times in a file of %s', async (codec) => {
  const thrice = Buffer.concat(Array(3).fill(fixture(codec)));
  expect(await hearOnly(saved(thrice))).toMatchObject(asWhole('log-repeated'));
});

it('hears a part once that lies there under two numbers, in a folder or a zip', async () => {
  const middle = linesOf(20, 40);
  const files = {
    events_1_a: linesOf(0, 20),
    events_2_a: middle,
    'events_3_a.gz': gzipSync(middle),
    events_4_a: linesOf(40),
  };
  for (const place of [folderOf(files), saved(zipOf(files))]) {
    expect(await hearOnly(place)).toMatchObject(asWhole('log-repeated'));
  }
});

it('hears two parts that only start alike', async () => {
  const start = `{"Event":"Other","plan":"${'x'.repeat(20_000)}"}\n`;
  const files = { events_1_a: linesOf(0, 20), events_2_a: start + linesOf(20, 40), events_3_a: start + linesOf(40) };
  expect(await hearOnly(folderOf(files))).toEqual(WHOLE);
});

it("hears a part of Databricks' log once that lies there packed and unpacked", async () => {
  const first = databricks(0, linesOf(0, 20));
  const files = {
    'eventlog-2024-01-31--23-00': first,
    'eventlog-2024-01-31--23-00.gz': gzipSync(first),
    eventlog: databricks(1, linesOf(20)),
  };
  expect(await hearOnly(folderOf(files))).toMatchObject(asWhole('log-repeated'));
});

it.each([
  ['an unfinished copy before the whole log', linesOf(0, JOB_STARTS[1]) + PLAIN],
  ['a job that is there twice', linesOf(0, JOB_STARTS[1]) + linesOf(JOB_STARTS[0])],
])('goes on after %s, and does not call the log complete', async (_, log) => {
  expect(await hearOnly(saved(log))).toMatchObject(asWhole('log-repeated', 'log-lines-skipped'));
});

it("does not end an unfinished application with the next one's end", async () => {
  const other = PLAIN.toString().replace('"App ID":"', '"App ID":"other-');
  expect((await hearOnly(saved(linesOf(0, 20) + other))).ids).toEqual(['log-other-application', 'log-cut-short']);
});
