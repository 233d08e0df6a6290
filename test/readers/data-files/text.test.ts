import { symlinkSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { GIB, MIB } from '../../../core/units.js';
import { standardJson } from '../../../readers/data-files/formats/json-lines.js';
import { listParts } from '../../../readers/data-files/sample/parts.js';
import { seekableBuffer } from '../../../readers/data-files/sample/seekable.js';
import { sampleInput } from '../../../readers/data-files/sample-input.js';
import { parseJson } from '../../../readers/data-files/text/record-readers.js';
import { samplePart, unpack } from '../../../readers/data-files/text/sample-part.js';
import { windowRows } from '../../../readers/data-files/text/window-rows.js';
import { placeWindows } from '../../../readers/data-files/text/windows.js';
import { scratchDirectory, writeInto } from '../../support/scratch.js';
import { refusal, scratchFile } from '../../support/scratch-files.js';

const LF = Buffer.from('\n');
const lines = (count, make) => `${Array.from({ length: count }, (_, index) => make(index)).join('\n')}\n`;
const sample = (name, content, options = {}) => sampleInput({ path: scratchFile(name, content), ...options });
const recordsOf = ({ stretches }) => stretches.flatMap(({ records }) => records);

function expectAbout({ typical, low, high }, truth) {
  expect(Math.abs(typical / truth - 1)).toBeLessThan(0.1);
  expect(low).toBeLessThanOrEqual(truth);
  expect(high).toBeGreaterThanOrEqual(truth);
}

describe('a table as people save it', () => {
  const CLEAN = 'id,city\n1,Zürich\n2,東京\n';

  it.each([
    ['clean', CLEAN],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['in UTF-16', iconv.encode(CLEAN, 'utf-16be', { addBOM: true })],
    ['with semicolons', CLEAN.replaceAll(',', ';')],
    ['with CRLF and empty rows', CLEAN.replaceAll('\n', '\r\n,\r\n')],
    ['under a title', `Cities\n\n${CLEAN}`],
    ['packed', gzipSync(CLEAN)],
  ])('gives the same rows %s', async (_, content) => {
    expect(await sample('a.csv', content)).toMatchObject({
      fields: [{ name: 'id' }, { name: 'city' }],
      stretches: [
        {
          weight: 1,
          records: [
            ['1', 'Zürich'],
            ['2', '東京'],
          ],
        },
      ],
      records: { typical: 2, low: 2, high: 2 },
    });
  });
});

describe('a large file', () => {
  it.each([
    ['utf-8', '\r'],
    ['utf-16le', '\r\n'],
    ['utf-16be', '\n'],
    ['utf-32le', '\n'],
  ])('is cut at line breaks in %s with %j', async (encoding, lineBreak) => {
    // Side by side, these characters hold the bytes of a line feed.
    const line = `\u0100\u0a05\u0100 ${'x'.repeat(200)}`;
    const found = await sample('a.txt', iconv.encode(`${line}${lineBreak}`.repeat(12_000), encoding, { addBOM: true }));
    expect(new Set(recordsOf(found))).toEqual(new Set([line]));
    expectAbout(found.records, 12_000);
  });

  it('is not judged by its head', async () => {
    const found = await sample(
      'a.txt',
      lines(30_000, (index) => 'x'.repeat(index < 20_000 ? 100 : 1000)),
    );
    expectAbout(found.records, 30_000);
    expect(recordsOf(found).length).toBeLessThan(10_000);
  });

  it('keeps quoted line breaks inside their rows', async () => {
    const text = `one, ""two""\n${`${'three, four, '.repeat(8)}\n`.repeat(4)}end`;
    const found = await sample('a.csv', `Notes\n\nid,text,n\n${lines(5000, (index) => `${index},"${text}",7`)}`);
    expect(new Set(recordsOf(found).map((row) => row[1]))).toEqual(new Set([text.replaceAll('""', '"')]));
    expectAbout(found.records, 5000);
  });

  it('costs under 3 MiB of reading at 100 GiB', () => {
    const pattern = Buffer.from(`${'x'.repeat(99)}\n`.repeat(1000));
    let readBytes = 0;
    const read = (start, length) => {
      readBytes += length;
      return pattern.subarray(start % 100, (start % 100) + length);
    };
    const windows = placeWindows({ bytes: 100 * GIB, read }, 32, LF, false, 'It');
    expect(windows.reduce((sum, { start, end }) => sum + end - start, readBytes)).toBeLessThan(3 * MIB);
    expect(windows.at(-1).start).toBeGreaterThan(96 * GIB);
  });

  it('is unpacked only in part, and scaled up', async () => {
    const packed = gzipSync(
      lines(100_000, (index) => `${(index * 7919) % 100_003} ${'x'.repeat(40)}`),
      { level: 1 },
    );
    expect((await unpack(seekableBuffer(packed), MIB)).content.bytes).toBeLessThanOrEqual(MIB);
    const part = { path: scratchFile('a.gz', packed), bytes: packed.length, weight: 1 };
    const {
      stretches: [{ records, weight }],
      reach,
    } = await samplePart(part, 1, 'text', part, () => {});
    expect(reach).toBeLessThan(0.5);
    expect((records.length * weight) / 100_000).toBeCloseTo(1, 1);
  });
});

describe('a folder', () => {
  it('is its part files, each with a header, without the markers of Spark', async () => {
    const path = scratchDirectory();
    writeInto(path, '_SUCCESS', '{}');
    writeInto(path, '_temporary/0/part-9.csv', 'id,n\n9,9\n');
    writeInto(path, 'day=1/.part-0.csv.crc', 'crc\0\0');
    writeInto(path, 'day=1/part-0.csv', 'id,n\n1,2\n');
    writeInto(path, 'day=1/part-1.csv', '');
    writeInto(path, 'day=2/part-0.csv', 'id,n\n3,4\n');
    const found = await sampleInput({ path });
    expect(recordsOf(found)).toEqual([
      ['1', '2'],
      ['3', '4'],
    ]);
    expect(found).toMatchObject({ format: 'csv', fileBytes: 18, records: { low: 2, high: 2 } });
  });

  it('of sorted parts is not judged by their heads', async () => {
    const part = scratchFile(
      'a.csv',
      `id;text\n${lines(2000, (index) => `${index};${'x'.repeat(index < 1000 ? 200 : 1000)}`)}`,
    );
    const path = scratchDirectory();
    for (let copy = 0; copy < 100; copy++) symlinkSync(part, `${path}/part-${copy}.csv`);
    const found = await sampleInput({ path });
    expect(found.fields).toHaveLength(2);
    expectAbout(found.records, 200_000);
  });

  it('of many parts is sampled by size, and has a limit', async () => {
    const path = scratchDirectory();
    for (let part = 100; part < 300; part++)
      writeInto(path, `part-${part}.txt.gz`, gzipSync(lines(part, (n) => n * part)));
    const found = await sampleInput({ path });
    expect(found).toMatchObject({ splittable: false, stretches: { length: 32 } });
    expectAbout(found.records, 39_900);
    expect(() => listParts(path, 199)).toThrow(/over 199 files\. Name one of its subfolders/);
  });
});

describe('what Spark reads', () => {
  it('in JSON: NaN, infinities, single quotes, arrays of objects and broken lines', async () => {
    const found = await sample(
      'a.jsonl',
      `{"a":NaN}\n{"a":+INF}\n{'a':-Infinity}\n[{"a":1.0},{"a":2.0}]\n{"a":\n{"a":"NaN"}`,
    );
    const kinds = recordsOf(found).map((record) => (record instanceof Map ? typeof record.get('a') : record));
    expect(kinds).toEqual([...Array(5).fill('number'), '{"a":', 'string']);
    expect(found.notes).toContainEqual(expect.stringContaining('_corrupt_record'));
  });

  it('in a table: rows that are too long or too short, and a quote that is not closed', async () => {
    const found = await sample('a.csv', 'a,b\nx,y\nx,"y\nx,y,z\nx\n');
    expect(recordsOf(found).map(String)).toEqual(['x,y', 'x,y', 'x,y', 'x,']);
    expect(found.notes).toHaveLength(3);
  });

  it('leaves standard JSON as it is, and reads any text in single quotes', () => {
    fc.assert(
      fc.property(fc.json(), fc.stringMatching(/^[a'"\\ N]*$/), (json, text) => {
        expect(standardJson(json)).toBe(json);
        expect(JSON.parse(standardJson(`'${text.replace(/['\\]/g, '\\$&')}'`))).toBe(text);
      }),
      { seed: 1 },
    );
  });
});

describe('a refusal names the cause', () => {
  it.each([
    ['a.txt', '', {}, /is empty/],
    ['a.csv', 'a,b\n', {}, /has columns but no rows/],
    ['a.txt', Buffer.from('a\nZürich\n', 'latin1'), {}, /not valid UTF-8 at line 2.*--encoding/],
    ['a.json', '[\n{"a":1}\n]', {}, /one JSON document/],
    ['a.txt.gz', gzipSync(lines(999, String)).subarray(0, 500), {}, /gzip data is cut short/],
    ['a.txt', 'a', { format: 'cvs' }, /one of: text, csv, tsv, jsonl, parquet/],
    ['a.xlsx', 'PK\x03\x04', {}, /spreadsheet/],
  ])('%s, case %#', async (name, content, options, message) => {
    expect(await refusal(sample(name, content, options))).toMatch(message);
  });

  it('of a missing file', async () => {
    expect(await refusal(sampleInput({ path: `${scratchDirectory()}/a` }))).toMatch(/no such file/);
  });

  it('of a line without end, before reading it all', async () => {
    const path = scratchFile('a.txt', lines(20_000, String));
    truncateSync(path, 8 * GIB);
    expect(await refusal(sampleInput({ path }))).toMatch(/over 8,000,000 characters on the line at byte \d+/);
  });

  it('of a fault far into a file, with a place that can be found', async () => {
    const content = lines(3000, (index) => (index < 2000 ? `"${'x'.repeat(1000)}"` : 'x'.repeat(1000)));
    const [, byte, line] = /from byte (\d+), is not valid JSON at line (\d+)/.exec(
      await refusal(sample('a.jsonl', content)),
    );
    expect(content.slice(Number(byte)).split('\n')[line - 1]).toMatch(/^x/);
  });
});

describe('for any input', () => {
  it('windows are whole lines, in order, and never overlap', () => {
    const lengths = fc.array(fc.integer({ min: 0, max: 150_000 }), { minLength: 1, maxLength: 12 });
    fc.assert(
      fc.property(lengths, fc.integer({ min: 1, max: 6 }), (sizes, count) => {
        const bytes = Buffer.from(lines(sizes.length, (index) => 'x'.repeat(sizes[index])));
        const edges = placeWindows(seekableBuffer(bytes), count, LF, false, 'It').flatMap(({ start, end }) => [
          start,
          end,
        ]);
        expect(edges).toEqual(edges.toSorted((a, b) => a - b));
        expect(edges[0]).toBe(0);
        for (const edge of edges.slice(1)) expect(bytes[edge - 1]).toBe(0x0a);
      }),
      { seed: 1 },
    );
  });

  it('a table that is entered at any line gives its later rows', () => {
    const text = fc.stringMatching(/^a[ab,\n]{0,8}b$/);
    fc.assert(
      fc.property(fc.array(text, { minLength: 1, maxLength: 8 }), fc.nat(), (texts, cut) => {
        const all = lines(texts.length, (index) => `${index},"${texts[index]}"`)
          .trimEnd()
          .split('\n');
        const rest = all.slice(cut % all.length);
        const { rows } = windowRows(rest, { delimiter: ',', padded: false, escape: '"' }, false);
        const ids = rest.flatMap((line) => /^\d/.exec(line) ?? []);
        expect(rows.map(({ fields }) => fields)).toEqual(ids.map((id) => [id, texts[id]]));
      }),
      { seed: 2 },
    );
  });

  it('JSON keeps its strings, and tells integers from fractions', () => {
    fc.assert(
      fc.property(fc.string(), fc.bigInt(), (text, integer) => {
        const name = JSON.stringify(text);
        expect(parseJson(`{${name}:[${name},${integer},1.0,-2e-3]}`)).toEqual(
          new Map([[text, [text, integer, 1, -0.002]]]),
        );
      }),
      { seed: 3 },
    );
  });
});
