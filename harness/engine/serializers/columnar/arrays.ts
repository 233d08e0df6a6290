import { isPlainArray } from '../faithful.js';
import { MAX_TREE_VALUES } from '../plain-data.js';
import { type ColumnLayout, type ColumnReader, type ColumnWriter, NOT_A_TREE, type WriteStep } from './column.js';
import { readNumbers, writeIntegers, writeNumbers } from './numbers.js';

const FORM = { numbers: 0, flattened: 1, byPosition: 2 } as const;
const MAX_TUPLE_LENGTH = 16;

/** Numbers skip the flattened array, in which each fraction would be boxed. */
function flattenNumbers(arrays: unknown[][], total: number): Float64Array | undefined {
  if (typeof arrays.find((array: unknown[]): boolean => array.length > 0)?.[0] !== 'number') return undefined;
  const numbers = new Float64Array(total);
  let next = 0;
  for (const array of arrays) {
    for (let index = 0; index < array.length; index++) {
      const value = array[index];
      if (typeof value !== 'number') return undefined;
      numbers[next++] = value;
    }
  }
  return numbers;
}

function flatten(arrays: unknown[][], total: number): unknown[] {
  const flat = new Array<unknown>(total);
  let next = 0;
  for (const array of arrays) for (let index = 0; index < array.length; index++) flat[next++] = array[index];
  return flat;
}

/** Pairs and the like: short, of one length, with a different type at some position. */
function areTuples(arrays: unknown[][]): boolean {
  const first = arrays[0] as unknown[];
  return (
    first.length <= MAX_TUPLE_LENGTH &&
    first.some((value: unknown): boolean => typeof value !== typeof first[0]) &&
    arrays.every((array: unknown[]): boolean => array.length === first.length)
  );
}

function writeElements(writer: ColumnWriter, arrays: unknown[][], total: number): void {
  if (areTuples(arrays)) {
    writer.out.byte(FORM.byPosition);
    for (let position = 0; position < total / arrays.length; position++) {
      writer.nested(arrays.map((array: unknown[]): unknown => array[position]));
    }
    return;
  }
  const numbers = flattenNumbers(arrays, total);
  writer.out.byte(numbers ? FORM.numbers : FORM.flattened);
  if (numbers) writeNumbers(writer.out, numbers);
  else writer.nested(flatten(arrays, total));
}

/** Apart from `cut`, because V8 keeps fractions unboxed only where a `new Array` has held nothing else. */
function cutNumbers(numbers: ArrayLike<number>, lengths: ArrayLike<number>): number[][] {
  const arrays = new Array<number[]>(lengths.length);
  for (let row = 0, next = 0; row < lengths.length; row++) {
    const array = new Array<number>(lengths[row] as number);
    for (let index = 0; index < array.length; index++) array[index] = numbers[next++] as number;
    arrays[row] = array;
  }
  return arrays;
}

function cut(values: ArrayLike<unknown>, lengths: ArrayLike<number>): unknown[][] {
  const flat = Array.isArray(values) ? values : Array.from(values);
  const arrays = new Array<unknown[]>(lengths.length);
  for (let row = 0, start = 0; row < lengths.length; row++) {
    const end = start + (lengths[row] as number);
    arrays[row] = flat.slice(start, end);
    start = end;
  }
  return arrays;
}

function zip(columns: ArrayLike<unknown>[], count: number): unknown[][] {
  const tuples = new Array<unknown[]>(count);
  for (let row = 0; row < count; row++) {
    const tuple = new Array<unknown>(columns.length);
    for (let index = 0; index < tuple.length; index++) tuple[index] = (columns[index] as ArrayLike<unknown>)[row];
    tuples[row] = tuple;
  }
  return tuples;
}

/** Arrays, as their lengths and their elements. */
export const arrayLayout: ColumnLayout = {
  writerFor(values: readonly unknown[]): WriteStep {
    if (!Array.isArray(values[0])) return undefined;
    const lengths = new Int32Array(values.length);
    let total = 0;
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      if (!isPlainArray(value)) return undefined;
      lengths[row] = value.length;
      total += value.length;
      if (total > MAX_TREE_VALUES) throw NOT_A_TREE;
    }
    return (writer: ColumnWriter): void => {
      writeIntegers(writer.out, lengths);
      writer.out.count(total);
      writeElements(writer, values as unknown[][], total);
    };
  },
  read(reader: ColumnReader, count: number): unknown[] {
    const lengths = readNumbers(reader.input);
    const total = reader.input.count();
    const form = reader.input.byte();
    if (form === FORM.numbers) return cutNumbers(readNumbers(reader.input), lengths);
    if (form === FORM.flattened) return cut(reader.nested(total), lengths);
    const columns = Array.from({ length: total / count }, (): ArrayLike<unknown> => reader.nested(count));
    return zip(columns, count);
  },
};
