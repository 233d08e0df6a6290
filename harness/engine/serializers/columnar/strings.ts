import { isWide } from '../../memory/strings.js';
import type { ColumnLayout, ColumnReader, ColumnWriter, WriteStep } from './column.js';
import { readNumbers, writeIntegers } from './numbers.js';

const ENCODINGS = ['latin1', 'utf8', 'utf16le'] as const;

/**
 * The strings joined into one text, and their lengths. Decoded strings are slices that keep the
 * whole text alive, so whatever holds records for long detaches them (see `StringCompactor`).
 */
export const stringLayout: ColumnLayout = {
  writerFor(values: readonly unknown[]): WriteStep {
    if (typeof values[0] !== 'string') return undefined;
    const lengths = new Int32Array(values.length);
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      if (typeof value !== 'string') return undefined;
      lengths[index] = value.length;
    }
    const text = values.join('');
    const wide = isWide(text);
    // One wide string would double the size of all the narrow ones sliced from the same text.
    if (wide && !(values as string[]).every(isWide)) return undefined;
    const encoding = !wide ? 0 : text.isWellFormed() ? 1 : 2;
    return ({ out }: ColumnWriter): void => {
      writeIntegers(out, lengths);
      out.byte(encoding);
      out.text(text, ENCODINGS[encoding]);
    };
  },
  read({ input }: ColumnReader, count: number): string[] {
    const lengths = readNumbers(input);
    const text = input.text(ENCODINGS[input.byte() as 0 | 1 | 2]);
    const values = new Array<string>(count);
    for (let index = 0, start = 0; index < count; index++) {
      const end = start + (lengths[index] as number);
      values[index] = text.substring(start, end);
      start = end;
    }
    return values;
  },
};
