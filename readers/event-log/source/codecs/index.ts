import type { ByteReader } from '../bytes/byte-reader.js';
import { inflate } from './inflate.js';
import { decodeLz4, LZ4_MAGIC } from './lz4.js';
import { decodeLzf, LZF_COMPRESSED, LZF_STORED } from './lzf.js';
import { decodeSnappy, SNAPPY_MAGIC } from './snappy.js';
import { decodeZstd } from './zstd.js';
import { isSkippableFrame, ZSTD_MAGIC } from './zstd-blocks.js';

/** Yields all that can be read, then throws BrokenData if that was not all. */
export type Decode = (reader: ByteReader) => AsyncIterable<Buffer>;

export const MAGIC_BYTES = 8;

const DECODERS: [magic: string, decode: Decode][] = [
  ['\x1f\x8b', (reader: ByteReader): AsyncIterable<Buffer> => inflate(reader.rest(), 'gzip')],
  [ZSTD_MAGIC, decodeZstd],
  [LZ4_MAGIC, decodeLz4],
  [SNAPPY_MAGIC, decodeSnappy],
  [LZF_STORED, decodeLzf],
  [LZF_COMPRESSED, decodeLzf],
];

/** Content decides, since logs get renamed, and unpacked by browsers under their old names. */
export function decoderFor(start: Buffer): Decode | undefined {
  if (isSkippableFrame(start)) return decodeZstd;
  const text = start.toString('latin1', 0, MAGIC_BYTES);
  return DECODERS.find(([magic]) => text.startsWith(magic))?.[1];
}
