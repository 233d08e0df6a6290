import { hasSymbolKeys, isPlainObject } from '../faithful.js';
import type { ColumnLayout, ColumnReader, ColumnWriter, WriteStep } from './column.js';

/** Code written for one list of keys. Each access then sees one hidden class, which V8 makes fast. */
export interface Shape {
  /** One array per key, or undefined if a value is not a plain object with exactly these keys in order. */
  split(values: readonly unknown[]): unknown[][] | undefined;
  build(columns: ArrayLike<unknown>[], count: number): unknown[];
}

const MAX_CACHED_SHAPES = 512;
const cache = new Map<string, Shape>();

/** Keys enter the source only through `JSON.stringify`, so a key cannot become code. */
function compile(keys: string[]): Shape {
  const each = (line: (key: string, column: string) => string, separator: string = '\n'): string =>
    keys.map((key: string, index: number): string => line(JSON.stringify(key), `c${index}`)).join(separator);
  // Written plainly in a literal, this key would set the prototype.
  const literalKey = (key: string): string => (key === '"__proto__"' ? `[${key}]` : key);
  const source = `return {
    split(values) {
      const count = values.length;
      ${each((_: string, column: string): string => `const ${column} = new Array(count);`)}
      for (let row = 0; row < count; row++) {
        const value = values[row];
        if (typeof value !== 'object' || value === null) return undefined;
        let seen = 0;
        for (const key in value) if (key !== keys[seen++]) return undefined;
        if (seen !== ${keys.length}) return undefined;
        ${each((key: string, column: string): string => `${column}[row] = value[${key}];`)}
        if (Object.getPrototypeOf(value) !== Object.prototype || hasSymbolKeys(value)) return undefined;
      }
      return [${each((_: string, column: string): string => column, ', ')}];
    },
    build([${each((_: string, column: string): string => column, ', ')}], count) {
      const values = new Array(count);
      for (let row = 0; row < count; row++) {
        values[row] = { ${each((key: string, column: string): string => `${literalKey(key)}: ${column}[row]`, ', ')} };
      }
      return values;
    },
  };`;
  return new Function('hasSymbolKeys', `const keys = ${JSON.stringify(keys)};\n${source}`)(hasSymbolKeys) as Shape;
}

/** `keysJson` is the JSON of the list of keys. */
export function shapeOf(keysJson: string): Shape {
  let shape = cache.get(keysJson);
  if (shape === undefined) {
    if (cache.size >= MAX_CACHED_SHAPES) cache.clear();
    shape = compile((JSON.parse(keysJson) as unknown[]).map(String));
    cache.set(keysJson, shape);
  }
  return shape;
}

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
