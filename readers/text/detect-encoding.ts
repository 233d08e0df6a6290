import { HEAD_BYTES } from './byte-stream.js';

/** UTF-32LE comes before UTF-16LE, whose mark it starts with. */
const BYTE_ORDER_MARKS: [encoding: string, hex: string][] = [
  ['UTF-8', 'efbbbf'],
  ['UTF-32LE', 'fffe0000'],
  ['UTF-32BE', '0000feff'],
  ['UTF-16LE', 'fffe'],
  ['UTF-16BE', 'feff'],
];

/** Even Chinese text has this share of digits, separators and line breaks; UTF-8 with a stray zero byte has not. */
const LEAST_ASCII_SHARE = 0.05;

export function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  return BYTE_ORDER_MARKS.find(([, hex]) => start.startsWith(hex))?.[0];
}

/** UTF-16 without a mark shows in its ASCII characters, each of which has a zero byte on the same side. */
export function unmarkedUtf16(head: Buffer): string | undefined {
  const units = Math.floor(Math.min(head.length, HEAD_BYTES) / 2);
  let littleEndian = 0;
  let bigEndian = 0;
  for (let unit = 0; unit < units; unit++) {
    if (isAsciiText(head.readUInt16LE(2 * unit))) littleEndian++;
    if (isAsciiText(head.readUInt16BE(2 * unit))) bigEndian++;
  }
  if (Math.max(littleEndian, bigEndian) < Math.max(2, units * LEAST_ASCII_SHARE)) return undefined;
  return littleEndian > bigEndian ? 'UTF-16LE' : 'UTF-16BE';
}

function isAsciiText(code: number): boolean {
  return (code >= 0x20 && code < 0x7f) || code === 0x09 || code === 0x0a || code === 0x0d;
}
