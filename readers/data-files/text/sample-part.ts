import { MIB } from '../../../core/units.js';
import { isGzip } from '../../text/byte-stream.js';
import { splitLines } from '../../text/lines.js';
import { chooseEncoding, decodeText, fileSubject } from '../../text/text-stream.js';
import type { InputFormat, InputSource } from '../formats/input-format.js';
import { type ChosenPart, type Note, type Stretch, type Value, WHAT } from '../sample/input-sample.js';
import { type Seekable, seekableBuffer, seekableFile } from '../sample/seekable.js';
import { recordReader, type WindowRecords } from './record-readers.js';
import { lineBreakOf, placeWindows, WINDOW_BYTES, type Window } from './windows.js';

/** Text seldom packs better than this; where it does, less of the file is tried. */
const USUAL_RATIO = 5;

export interface Unpacked {
  content: Seekable;
  packed: boolean;
  /** The share of the file that `content` comes from. */
  share: number;
}

/** gzip can only be read from its start, so of a large file only the start is unpacked. */
export async function unpack(file: Seekable, maxBytes: number): Promise<Unpacked> {
  if (!isGzip(file.read(0, 2))) return { content: file, packed: false, share: 1 };
  const { constants, gunzipSync } = await import('node:zlib');
  for (let length = Math.min(file.bytes, Math.ceil(maxBytes / USUAL_RATIO)); ; length = Math.ceil(length / 4)) {
    try {
      const finishFlush = length < file.bytes ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
      const content = gunzipSync(file.read(0, length), { finishFlush, maxOutputLength: maxBytes });
      return { content: seekableBuffer(content), packed: true, share: length / file.bytes };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') throw error;
    }
  }
}

const UNPACKED_BYTES_PER_WINDOW = 2 * MIB;

export interface PartSample {
  stretches: Stretch[];
  columns: string[];
  isWhole: boolean;
  packed: boolean;
  /** The share of the file that windows could fall in: under 1 for a large gzip file. */
  reach: number;
}

/** `turn` is the part's place among those that are read, so that they are not all read at their heads. */
export async function samplePart(
  part: ChosenPart,
  windowCount: number,
  format: InputFormat,
  source: InputSource,
  note: Note,
  turn: number = 0,
): Promise<PartSample> {
  const subject = fileSubject(WHAT, part.path);
  const { content, packed, share: reach } = await unpack(seekableFile(part), windowCount * UNPACKED_BYTES_PER_WINDOW);
  const options = { what: WHAT, encoding: source.encoding, encodingFlag: '--encoding', note };
  const head = content.read(0, WINDOW_BYTES);
  const encoding = chooseEncoding(head, subject, options);
  const lineBreak = lineBreakOf(head, encoding);
  const windows = placeWindows(content, windowCount, lineBreak, reach < 1, subject, turn);
  const isWhole = reach === 1 && windows[0]?.start === 0 && windows[0].end === content.bytes;
  const read = recordReader(format, source.delimiter, note);
  const readWindow = (window: Window): Promise<WindowRecords> => {
    const where = window.start === 0 ? subject : `${subject}, counting lines from byte ${window.start},`;
    const lines = splitLines(decodeText(chunksOf(content, window), encoding, where, options), where);
    return read({ lines, subject: where, isWholeFile: isWhole });
  };
  // Only the head tells a table's delimiter and columns.
  if ((format === 'csv' || format === 'tsv') && windows[0]?.start !== 0) {
    for (const window of placeWindows(content, 1, lineBreak, reach < 1, subject)) await readWindow(window);
  }
  const found: Value[][] = [];
  let columns: string[] = [];
  let coveredBytes = 0;
  for (const window of windows) {
    const result = await readWindow(window);
    found.push(result.records);
    columns = result.columns ?? [];
    coveredBytes += (window.end - window.start) * result.share;
  }
  const weight = (part.weight * content.bytes) / reach / Math.max(1, coveredBytes);
  return {
    stretches: found.map((records: Value[]): Stretch => ({ records, weight })),
    columns,
    isWhole,
    packed,
    reach,
  };
}

/** The line reader checks its limit once for each chunk. */
function* chunksOf(content: Seekable, { start, end }: Window): Generator<Buffer> {
  for (let at = start; at < end; at += WINDOW_BYTES) yield content.read(at, Math.min(WINDOW_BYTES, end - at));
}
