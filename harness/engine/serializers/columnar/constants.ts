import type { ColumnLayout, ColumnReader, ColumnWriter, WriteStep } from './column.js';

const CONSTANTS: readonly unknown[] = [false, true, null, undefined];

export function isConstant(value: unknown): boolean {
  return typeof value === 'boolean' || value === null || value === undefined;
}

/** Booleans, null and undefined, a byte each. */
export const constantLayout: ColumnLayout = {
  writerFor(values: readonly unknown[]): WriteStep {
    if (values.length > 0 && !isConstant(values[0])) return undefined;
    const codes = new Uint8Array(values.length);
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      if (!isConstant(value)) return undefined;
      codes[index] = value === false ? 0 : value === true ? 1 : value === null ? 2 : 3;
    }
    return ({ out }: ColumnWriter): void => out.bytes(codes);
  },
  read({ input }: ColumnReader, count: number): unknown[] {
    const codes = input.bytes();
    const values = new Array<unknown>(count);
    for (let index = 0; index < count; index++) values[index] = CONSTANTS[codes[index] as number];
    return values;
  },
};
