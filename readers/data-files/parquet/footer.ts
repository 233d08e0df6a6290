import type { ParquetReadOptions } from 'hyparquet';
import { type ColumnMetaData, type FileMetaData, parquetMetadata, parquetSchema, type RowGroup } from 'hyparquet';
import { InputError } from '../../../core/errors.js';
import { formatBytes, MIB } from '../../../core/units.js';
import { fileSubject } from '../../text/text-stream.js';
import { type ChosenPart, type Part, WHAT } from '../sample/input-sample.js';
import { type Seekable, seekableFile } from '../sample/seekable.js';
import { type Column, columnOf, PARSERS } from './schema.js';

export const MAX_FOOTER_BYTES = 32 * MIB;
/** The footer's length, and the signature. */
const TRAILER_BYTES = 8;

export interface ParquetFile {
  part: ChosenPart;
  content: Seekable;
  metadata: FileMetaData;
  root: Column;
}

export function footerBytes(part: Part): number {
  const subject = fileSubject(WHAT, part.path);
  const trailer = seekableFile(part).read(Math.max(0, part.bytes - TRAILER_BYTES), TRAILER_BYTES);
  const signature = trailer.toString('latin1', 4);
  if (signature === 'PARE') throw new InputError(`${subject} is encrypted. Use a decrypted copy, or --rdd-size.`);
  if (signature !== 'PAR1' || trailer.readUInt32LE() > part.bytes - TRAILER_BYTES) {
    throw new InputError(
      `${subject} has no Parquet footer: it is cut short, or not Parquet. Copy it again, or check --input-format.`,
    );
  }
  const bytes = trailer.readUInt32LE();
  if (bytes > MAX_FOOTER_BYTES) {
    throw new InputError(
      `${subject} has a footer of ${formatBytes(bytes)}, and at most ${formatBytes(MAX_FOOTER_BYTES)} is read. ` +
        'Use --rdd-size with --size-kind parquet.',
    );
  }
  return bytes + TRAILER_BYTES;
}

export function openParquet(part: ChosenPart): ParquetFile {
  const content = seekableFile(part);
  const length = footerBytes(part);
  const footer = content.read(part.bytes - length, length);
  try {
    const metadata = parquetMetadata(new Uint8Array(footer).buffer, { parsers: PARSERS });
    return { part, content, metadata, root: columnOf(parquetSchema(metadata), true) };
  } catch (error) {
    throw new InputError(`${fileSubject(WHAT, part.path)} has a damaged Parquet footer. Copy or write it again.`, {
      cause: error,
    });
  }
}

export function chunksOf({ columns }: RowGroup): ColumnMetaData[] {
  return columns.flatMap(({ meta_data: chunk }) => (chunk ? [chunk] : []));
}

/** What hyparquet needs to read one row group and no other. */
export function onlyGroup(
  { content, metadata }: ParquetFile,
  group: RowGroup,
): Pick<ParquetReadOptions, 'file' | 'metadata'> {
  const slice = (start: number, end: number = content.bytes): ArrayBuffer =>
    new Uint8Array(content.read(start, end - start)).buffer;
  return {
    file: { byteLength: content.bytes, slice },
    metadata: { ...metadata, row_groups: [group], num_rows: group.num_rows },
  };
}
