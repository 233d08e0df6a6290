import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { CompressionCodec, Compressors } from 'hyparquet';
import { startZstd } from '../../text/start-zstd.js';

type Decompress = (input: Uint8Array, length: number) => Uint8Array;

/** hyparquet reads these by itself. */
const BUILT_IN: CompressionCodec[] = ['UNCOMPRESSED', 'SNAPPY'];

const LOADERS: Partial<Record<CompressionCodec, () => Promise<Decompress>>> = {
  GZIP: async () => fromZlib(gunzipSync),
  BROTLI: async () => fromZlib(brotliDecompressSync),
  LZ4_RAW: async () => {
    const { uncompressSync } = await import('lz4-napi');
    return (input: Uint8Array, length: number): Uint8Array => {
      // The library takes a block with its length in front.
      const prefix = Buffer.alloc(4);
      prefix.writeUInt32LE(length);
      return new Uint8Array(uncompressSync(Buffer.concat([prefix, input])));
    };
  },
  ZSTD: async () => {
    const { ZSTDDecoder } = await import('zstddec');
    const decoder = new ZSTDDecoder();
    await startZstd(decoder);
    return (input: Uint8Array, length: number): Uint8Array =>
      length === 0 ? new Uint8Array() : decoder.decode(input, length);
  },
};

/** A small Buffer is a slice of Node's shared pool, and hyparquet takes views of the whole, so it is copied. */
function fromZlib(unpack: typeof gunzipSync): Decompress {
  return (input, length) => new Uint8Array(unpack(input, { maxOutputLength: length || 1 }));
}

export function canDecompress(codec: CompressionCodec): boolean {
  return BUILT_IN.includes(codec) || codec in LOADERS;
}

export async function loadDecompressors(codecs: CompressionCodec[]): Promise<Compressors> {
  const loaded: Compressors = {};
  for (const codec of new Set(codecs)) loaded[codec] = await LOADERS[codec]?.();
  return loaded;
}
