import { startZstd } from '../../../text/start-zstd.js';
import { BrokenData, type ByteReader } from '../bytes/byte-reader.js';
import { zstdBlocks } from './zstd-blocks.js';

/** The library frees its memory only when its input ends, and then throws if that was inside a frame. */
function endsCleanly(outputs: Iterator<Uint8Array>): boolean {
  try {
    return outputs.next().done === true;
  } catch {
    return false;
  }
}

/**
 * The library pulls its input without waiting, and on damage it tries the same input for ever. So it is handed one
 * block at a time, which gives exactly one output, and a block that it does not come for shows that it is stuck.
 */
export async function* decodeZstd(reader: ByteReader): AsyncGenerator<Buffer> {
  const { ZSTDDecoder } = await import('zstddec/stream');
  const decoder = new ZSTDDecoder();
  await startZstd(decoder);
  const waiting: Buffer[] = [];
  function* inputs(): Generator<Buffer> {
    while (waiting.length > 0) yield waiting.pop() as Buffer;
  }
  const outputs = decoder.decodeStreaming(inputs());
  let isClean: boolean;
  try {
    for await (const block of zstdBlocks(reader)) {
      waiting.push(block);
      const output = outputs.next().value as Uint8Array;
      if (waiting.length > 0) throw new BrokenData('damaged');
      yield Buffer.from(output.buffer, output.byteOffset, output.length);
    }
  } finally {
    isClean = endsCleanly(outputs);
  }
  if (!isClean) throw new BrokenData('damaged');
}
