import { createRequire } from 'node:module';
import type { Packr } from 'msgpackr';
import { isPlainData } from './plain-data.js';
import { asBuffer, type Serializer } from './serializer.js';
import { v8Serializer } from './v8.js';

/** V8's format opens with this byte; a MessagePack array never does. */
const V8_HEADER = 0xff;

let loaded: Packr | undefined;

/** Loaded at first use: most executors never need it, and each one's start-up is paid per sample. */
function packr(): Packr {
  if (loaded === undefined) {
    const library = createRequire(import.meta.url)('msgpackr') as typeof import('msgpackr');
    loaded = new library.Packr({ useRecords: true });
  }
  return loaded;
}

/** A batch that MessagePack would alter (-0, a lone surrogate, a Map, ...) is written by V8 instead. */
export const msgpackrSerializer: Serializer = {
  name: 'msgpackr',
  encode: (records) => (isPlainData(records) ? packr().pack(records) : v8Serializer.encode(records)),
  decode: (bytes): unknown[] => (bytes[0] === V8_HEADER ? v8Serializer.decode(bytes) : packr().unpack(asBuffer(bytes))),
};
