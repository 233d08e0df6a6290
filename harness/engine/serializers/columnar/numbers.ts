import type { ByteReader, ByteWriter } from './bytes.js';
import type { ColumnLayout, ColumnReader, ColumnWriter, WriteStep } from './column.js';

/** For whole numbers, the power of two of their bytes. */
const WIDTH = { oneByte: 0, twoBytes: 1, fourBytes: 2, float: 3 } as const;

/** Writes whole numbers as distances from the least, in the narrowest width that holds them. Spoils `integers`. */
export function writeIntegers(out: ByteWriter, integers: Int32Array): void {
  let least = integers[0] ?? 0;
  let most = least;
  for (let index = 1; index < integers.length; index++) {
    least = Math.min(least, integers[index] as number);
    most = Math.max(most, integers[index] as number);
  }
  for (let index = 0; index < integers.length; index++) (integers[index] as number) -= least;
  const width = most - least < 2 ** 8 ? WIDTH.oneByte : most - least < 2 ** 16 ? WIDTH.twoBytes : WIDTH.fourBytes;
  out.byte(width);
  out.count(least >>> 0);
  if (width === WIDTH.fourBytes) out.bytes(integers);
  else out.bytes(width === WIDTH.oneByte ? new Uint8Array(integers) : new Uint16Array(integers));
}

export function writeNumbers(out: ByteWriter, numbers: Float64Array): void {
  for (let index = 0; index < numbers.length; index++) {
    const value = numbers[index] as number;
    if (!Object.is(value | 0, value)) {
      out.byte(WIDTH.float);
      out.bytes(numbers);
      return;
    }
  }
  writeIntegers(out, new Int32Array(numbers));
}

/** Whole numbers come back in a plain array, which costs far less to allocate than a typed one. */
export function readNumbers(input: ByteReader): number[] | Float64Array {
  const width = input.byte();
  if (width === WIDTH.float) return new Float64Array(input.aligned());
  const least = input.count() | 0;
  const bytes = input.bytes();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const integers = new Array<number>(bytes.length >>> width);
  if (width === WIDTH.oneByte) {
    for (let index = 0; index < integers.length; index++) integers[index] = least + view.getUint8(index);
  } else if (width === WIDTH.twoBytes) {
    for (let index = 0; index < integers.length; index++) integers[index] = least + view.getUint16(2 * index, true);
  } else {
    for (let index = 0; index < integers.length; index++)
      integers[index] = (least + view.getInt32(4 * index, true)) | 0;
  }
  return integers;
}

export const numberLayout: ColumnLayout = {
  writerFor(values: readonly unknown[]): WriteStep {
    if (typeof values[0] !== 'number') return undefined;
    const numbers = new Float64Array(values.length);
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      if (typeof value !== 'number') return undefined;
      numbers[index] = value;
    }
    return ({ out }: ColumnWriter): void => writeNumbers(out, numbers);
  },
  read: ({ input }: ColumnReader): ArrayLike<unknown> => readNumbers(input),
};
