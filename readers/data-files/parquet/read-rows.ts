import { type ColumnChunk, type ColumnMetaData, parquetReadObjects, type RowGroup } from 'hyparquet';
import { MIB } from '../../../core/units.js';
import { sumOf, type Value } from '../sample/input-sample.js';
import { loadDecompressors } from './codecs.js';
import { chunksOf, onlyGroup, type ParquetFile } from './footer.js';
import { pagesOf } from './pages.js';
import { PARSERS } from './schema.js';

/** Where Spark's writer ends a page. A dictionary page has the same limit in bytes. */
const PAGE = { rows: 20_000, bytes: MIB };
/** Decoding a value takes about as long as unpacking this many bytes. */
const BYTES_PER_VALUE = 8;
/** A row group without an index is read whole if that costs no more than this. */
const SMALL_GROUP_COST = 4 * MIB;

export interface RowRead {
  /** Bytes to unpack, or their like in values to decode. Pages are decoded whole, however few rows are wanted. */
  cost: number;
  /** Whether only the start of the row group can be reached. */
  isHeadOnly: boolean;
  rows: () => Promise<Value[]>;
}

function cost(bytes: number | bigint, values: number | bigint): number {
  return Math.max(Number(bytes), Number(values) * BYTES_PER_VALUE);
}

export function groupCost(group: RowGroup): number {
  return sumOf(chunksOf(group), (chunk) => cost(chunk.total_uncompressed_size, chunk.num_values));
}

export function readOfRows(file: ParquetFile, group: RowGroup, start: number, count: number): RowRead {
  const groupRows = Number(group.num_rows);
  const read = (from: RowGroup, rowStart: number): Promise<Value[]> => readRows(file, from, rowStart, count);
  if (group.columns.every(({ offset_index_offset: index }) => index !== undefined)) {
    const pageCost = ({ total_uncompressed_size: bytes, num_values: values }: ColumnMetaData): number => {
      const pageShare = Math.min(PAGE.rows / groupRows, PAGE.bytes / Number(bytes));
      return cost(bytes, values) * Math.min(1, 2 * pageShare + count / groupRows);
    };
    return {
      cost: sumOf(chunksOf(group), pageCost),
      isHeadOnly: false,
      rows: () => read(group, start),
    };
  }
  if (count === groupRows || groupCost(group) <= SMALL_GROUP_COST) {
    return { cost: groupCost(group), isHeadOnly: false, rows: () => read(group, start) };
  }
  const head = headOf(file, group, count);
  return { cost: groupCost(head), isHeadOnly: true, rows: () => read(head, 0) };
}

/** Without an index hyparquet reads column chunks whole, so it is shown a row group that ends after enough pages. */
function headOf({ content }: ParquetFile, group: RowGroup, rows: number): RowGroup {
  const shorten = (chunk: ColumnMetaData): ColumnChunk => {
    const valuesPerRow = Number(chunk.num_values) / Number(group.num_rows);
    // Lists at the start may be longer than the rest.
    const wanted = valuesPerRow > 1 ? 2 * rows * valuesPerRow : rows;
    const short = { ...chunk, num_values: 0n, total_uncompressed_size: 0n };
    for (const { header, bytesSoFar } of pagesOf(content, chunk)) {
      short.num_values += BigInt((header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0);
      short.total_uncompressed_size += BigInt(header.uncompressed_page_size);
      short.total_compressed_size = BigInt(bytesSoFar);
      if (short.num_values >= wanted) break;
    }
    return { file_offset: 0n, meta_data: short };
  };
  return { ...group, columns: chunksOf(group).map(shorten) };
}

async function readRows(file: ParquetFile, group: RowGroup, rowStart: number, count: number): Promise<Value[]> {
  const rows = await parquetReadObjects({
    ...onlyGroup(file, group),
    rowStart,
    rowEnd: rowStart + count,
    useOffsetIndex: true,
    utf8: false,
    parsers: PARSERS,
    compressors: await loadDecompressors(chunksOf(group).map(({ codec }) => codec)),
  });
  return rows.map(file.root.convert);
}
