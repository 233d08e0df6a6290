import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { findLogs } from '../../../../readers/event-log/source/index.js';
import { fixture, folderOf, hear, hearOnly, linesOf, PLAIN, saved, WHOLE, zipOf } from './support.js';

/** Twelve parts, so that the order of their names is not that of their numbers. */
function rolling(without = []) {
  const files = { 'eventlog_v2_app/appstatus_app': '', 'eventlog_v2_app/.events_1_app.crc': 'crc' };
  for (let part = 1; part <= 12; part++) {
    if (!without.includes(part)) files[`eventlog_v2_app/events_${part}_app`] = linesOf(6 * part - 6, 6 * part);
  }
  return files;
}

describe('a rolling log', () => {
  it('is read in numeric order, from its folder, the one above or a zip', async () => {
    const folder = folderOf(rolling());
    for (const place of [folder, join(folder, 'eventlog_v2_app/'), saved(zipOf(rolling()))]) {
      expect(await hearOnly(place)).toEqual(WHOLE);
    }
  });

  it('names the parts that it lacks, and gives the rest', async () => {
    const { events, problems } = await hearOnly(folderOf(rolling([1, 4, 5])));
    expect(problems).toEqual([{ id: 'log-part-missing', message: expect.stringContaining('part 1, 4 to 5.') }]);
    expect(events.at(-1)).toEqual(WHOLE.events.at(-1));
  });

  it('is cut short without its last part', async () => {
    expect((await hearOnly(folderOf(rolling([12])))).ids).toEqual(['log-cut-short']);
  });

  it('starts at its compacted part, and says so', async () => {
    const { events, problems } = await hearOnly(
      folderOf({ ...rolling([1]), 'eventlog_v2_app/events_3_app.compact': linesOf(0, 18) }),
    );
    expect(events).toEqual(WHOLE.events);
    expect(problems).toEqual([{ id: 'log-part-missing', message: expect.stringContaining('compacted up to part 3') }]);
  });

  it('reads a part once that lies there packed and unpacked', async () => {
    const files = { ...rolling(), 'eventlog_v2_app/events_2_app.gz': gzipSync(linesOf(6, 12)) };
    const problems = [{ id: 'log-repeated', message: expect.stringContaining('events_2_app.gz repeats') }];
    expect(await hearOnly(folderOf(files))).toEqual({ events: WHOLE.events, problems, ids: ['log-repeated'] });
  });

  it('goes on after a part that is cut inside a line', async () => {
    const { events, problems } = await hearOnly(
      folderOf({ events_1_app: linesOf(0, 7).slice(0, -9), events_2_app: linesOf(7) }),
    );
    expect(problems[0]).toEqual({ id: 'log-cut-short', message: expect.stringContaining('events_1_app is cut short') });
    expect(events.slice(-30)).toEqual(WHOLE.events.slice(-30));
  });

  it('is in progress while its status file says so, even if its newest part is empty', async () => {
    const files = { events_1_app: linesOf(0, 30), 'events_2_app.zstd': '', 'appstatus_app.inprogress': '' };
    expect((await hearOnly(folderOf(files))).ids).toEqual(['log-in-progress']);
  });

  it('says what is lacking when one later part is named', async () => {
    expect((await hearOnly(saved(linesOf(30), 'events_2_app'))).ids).toEqual(['log-part-missing']);
  });
});

describe("Databricks' layout", () => {
  const part = (number, lines) =>
    `{"Event":"DBCEventLoggingListenerMetadata","Spark Version":"3.5.0","Rollover Number":${number}}\n${lines}`;
  const files = {
    eventlog: part(2, linesOf(40, -1)),
    'eventlog-2024-01-31--23-00.gz': gzipSync(part(0, linesOf(0, 20))),
    'eventlog-2024-02-01--00-00.gz': gzipSync(part(1, linesOf(20, 40))),
  };

  it('is read by date, with `eventlog` last, and needs no end', async () => {
    expect(await hearOnly(folderOf(files))).toEqual({ ...WHOLE, events: WHOLE.events.slice(0, -1) });
  });

  it.each(Object.keys(files))('lacks a part without %s', async (name) => {
    const { [name]: _, ...others } = files;
    expect((await hearOnly(folderOf(others))).ids).toEqual(['log-part-missing']);
  });
});

it('calls a log in progress only that, though it ends inside a frame', async () => {
  const { ids, events } = await hearOnly(saved(fixture('zstd').subarray(0, -900), 'app.zstd.inprogress'));
  expect(ids).toEqual(['log-in-progress']);
  expect(events.length).toBeGreaterThan(20);
});

it('finds each application in a folder once, and passes over other files', async () => {
  const folder = folderOf({
    ...rolling(),
    'a.lz4': fixture('lz4'),
    'b\x1b[2J': PLAIN,
    'both.zip': zipOf({ c_1: PLAIN, c_2: fixture('lzf') }),
    'cluster/eventlog/host/7/eventlog': PLAIN,
    'events_1_of-may.csv': 'day,count\n',
    'locked.zip': zipOf({ app: PLAIN }, { flags: 9 }),
    'notes.txt': 'Hello',
  });
  symlinkSync(folder, join(folder, 'loop'));
  symlinkSync(join(folder, 'gone'), join(folder, 'broken'));
  const sources = await findLogs(folder);
  expect(sources.map(({ name }) => relative(folder, name)).sort()).toEqual([
    'a.lz4',
    'b?[2J',
    'both.zip/c_1',
    'both.zip/c_2',
    'cluster/eventlog/host/7/eventlog',
    'eventlog_v2_app',
  ]);
  for (const source of sources) expect(await hear(source)).toEqual(WHOLE);
});

it('reads a file: URL, as spark.eventLog.dir has it', async () => {
  expect(await hearOnly(pathToFileURL(saved(PLAIN)).href)).toEqual(WHOLE);
});

it('says what is wrong with a place that holds no log', async () => {
  const folder = folderOf({ a: 'a', b: 'b' });
  await expect(findLogs(folder)).rejects.toThrow(/holds no Spark event log.*spark\.eventLog\.dir/);
  await expect(findLogs(join(folder, 'c'))).rejects.toThrow(/there is no such file/);
  await expect(findLogs('s3a://key:secret@bucket/app')).rejects.toThrow(
    /^An event log is not read from s3a: addresses/,
  );
});
