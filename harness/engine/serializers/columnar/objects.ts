import { isPlainObject } from '../faithful.js';
import type { ColumnLayout, ColumnReader, ColumnWriter, WriteStep } from './column.js';
import { shapeOf } from './shapes.js';

/** An object with more keys is a dictionary, and code for its shape would never be used again. */
const MAX_KEYS = 256;

/** Objects of one shape, as a column for each key. */
export const objectLayout: ColumnLayout = {
  writerFor(values: readonly unknown[]): WriteStep {
    if (!isPlainObject(values[0])) return undefined;
    const keys = Object.keys(values[0]);
    if (keys.length > MAX_KEYS) return undefined;
    const keysJson = JSON.stringify(keys);
    const columns = shapeOf(keysJson).split(values);
    if (columns === undefined) return undefined;
    return (writer: ColumnWriter): void => {
      writer.out.text(keysJson, 'utf8');
      writer.out.count(keys.length);
      for (const column of columns) writer.nested(column);
    };
  },
  read(reader: ColumnReader, count: number): unknown[] {
    const shape = shapeOf(reader.input.text('utf8'));
    const columns = Array.from({ length: reader.input.count() }, (): ArrayLike<unknown> => reader.nested(count));
    return shape.build(columns, count);
  },
};
