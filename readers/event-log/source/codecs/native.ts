import { createRequire } from 'node:module';
import { BrokenData } from '../bytes/byte-reader.js';

export type Uncompress = (block: Buffer) => Buffer;

type Library = 'lz4-napi' | 'snappy';

/** `require` keeps the library out of a bundle, where it could not load. */
function load(library: Library): { uncompressSync: Uncompress } {
  try {
    return createRequire(import.meta.url)(library);
  } catch (cause) {
    // The library's own message blames npm, whatever the cause.
    const remedy =
      'Raise any limit on memory (ulimit -v), or install this package again with its optional dependencies.';
    throw new Error(`Cannot unpack the event log: the native code of ${library} did not load. ${remedy}`, { cause });
  }
}

/** Loads the block decoder of a native library. */
export function loadUncompress(library: Library): Uncompress {
  const { uncompressSync } = load(library);
  return (block: Buffer): Buffer => {
    try {
      return uncompressSync(block);
    } catch {
      throw new BrokenData('damaged');
    }
  };
}
