import { createHash } from 'node:crypto';
import type { ColumnMetaData, PageHeader, RowGroup } from 'hyparquet';
import type { Value } from '../sample/input-sample.js';
import { seededRandom } from '../sample/seeded-random.js';
import { chunksOf, type ParquetFile } from './footer.js';
import { pagesOf } from './pages.js';
import type { Column } from './schema.js';

/** LZ4 codes no entropy, so it leaves more than the codecs that Parquet files use. */
const LZ4_EXCESS = 1.6;
const LENGTH_PREFIX_BYTES = 4;
/** The old timestamps that Spark writes have no bounds in the footer. */
const MICROS_PER_MONTH = 2.6e12;
const NOISE = createHash('shake256', { outputLength: 1 << 17 })
  .update('noise')
  .digest();
const NOISE_TEXT = NOISE.toString('base64');

type Draw = () => Value;

/** Rows with the nulls, lengths, bounds and distinct values that a row group's metadata records. */
export function imagineRows(file: ParquetFile, group: RowGroup, count: number): Value[] {
  const chunks = new Map(chunksOf(group).map((chunk) => [chunk.path_in_schema.join('.'), chunk]));
  const random = seededRandom();
  const firstChunk = (column: Column): ColumnMetaData | undefined =>
    column.children[0] ? firstChunk(column.children[0]) : chunks.get(column.path.join('.'));

  const drawer = (column: Column, slots: number): Draw => {
    const { type, children } = column;
    if (type.kind === 'struct') {
      const fields = children.map((child) => drawer(child, slots));
      return () => fields.map((draw) => draw());
    }
    const chunk = firstChunk(column);
    if (chunk === undefined) return () => null;
    if (children.length === 0) return leafDrawer(file, column, chunk, slots, random);
    // An empty list is recorded as a null.
    const items = Math.max(1, filledValues(chunk));
    const [first, second] = children.map((child) => drawer(child, items)) as [Draw, Draw];
    const length = (): { length: number } => ({ length: Math.floor(items / slots + random()) });
    if (type.kind === 'array') return () => Array.from(length(), first);
    return () => new Map(Array.from(length(), () => [String(first()), second()]));
  };
  return Array.from({ length: count }, drawer(file.root, Number(group.num_rows)));
}

function filledValues({ num_values: values, statistics }: ColumnMetaData): number {
  return Number(values - (statistics?.null_count ?? 0n));
}

/** Undefined where even that is damaged. */
function firstPageHeader({ content }: ParquetFile, chunk: ColumnMetaData): PageHeader | undefined {
  try {
    const header = pagesOf(content, chunk).next().value?.header;
    return header && header.uncompressed_page_size <= chunk.total_uncompressed_size ? header : undefined;
  } catch {
    return undefined;
  }
}

function leafDrawer(
  file: ParquetFile,
  column: Column,
  chunk: ColumnMetaData,
  slots: number,
  random: () => number,
): Draw {
  const filled = Math.max(1, filledValues(chunk));
  const header = firstPageHeader(file, chunk);
  const entries = header?.dictionary_page_header?.num_values;
  const distinct = entries || filled;
  const bytes = header && entries ? header.uncompressed_page_size : Number(chunk.total_uncompressed_size);
  const packedBytes = header && entries ? header.compressed_page_size : Number(chunk.total_compressed_size);
  const length = Math.max(0, Math.round(bytes / distinct) - (chunk.type === 'BYTE_ARRAY' ? LENGTH_PREFIX_BYTES : 0));
  const noisy = Math.min(length, NOISE.length / 2, Math.ceil((length * LZ4_EXCESS * packedBytes) / bytes));
  const { min_value: min = 0, max_value: max = distinct } = chunk.statistics ?? {};
  const hasBounds = Number.isFinite(Number(min)) && Number.isFinite(Number(max));
  const [low, high] = hasBounds
    ? [Number(min), Number(max)]
    : [0, chunk.type === 'INT96' ? MICROS_PER_MONTH : distinct];

  const nth = (index: number): Value => {
    const { kind } = column.type;
    if (kind === 'boolean') return random() < 0.5;
    if (kind === 'string' || kind === 'binary') {
      const start = (index * (noisy + 1)) % (NOISE_TEXT.length - noisy);
      const text = NOISE_TEXT.slice(start, start + noisy).padEnd(length);
      return kind === 'string' ? text : Buffer.from(text);
    }
    const number = low + ((high - low) * index) / Math.max(1, distinct - 1);
    return column.convert(['float', 'double', 'decimal'].includes(kind) ? number : Math.round(number));
  };
  return () => (random() * slots < filledValues(chunk) ? nth(Math.floor(random() * distinct)) : null);
}
