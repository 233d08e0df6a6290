import { UnserializableError } from '../../support/errors.js';
import { MAX_TREE_DEPTH, MAX_TREE_VALUES } from '../plain-data.js';
import type { Serializer } from '../serializer.js';
import { arrayLayout } from './arrays.js';
import { ByteReader, ByteWriter } from './bytes.js';
import { type ColumnLayout, type ColumnReader, type ColumnWriter, NOT_A_TREE } from './column.js';
import { constantLayout } from './constants.js';
import { rowLayout, unionLayout } from './mixed.js';
import { numberLayout } from './numbers.js';
import { objectLayout } from './objects.js';
import { stringLayout } from './strings.js';

/** Tried in order. A layout's place is its tag in checkpoint files, so this order is fixed. */
const LAYOUTS: readonly ColumnLayout[] = [
  constantLayout,
  numberLayout,
  stringLayout,
  arrayLayout,
  objectLayout,
  unionLayout,
  rowLayout,
];

class BatchWriter implements ColumnWriter {
  private depth: number = 0;
  private values: number = 0;

  constructor(
    readonly out: ByteWriter,
    private readonly layouts: readonly ColumnLayout[],
  ) {}

  nested(values: readonly unknown[]): void {
    this.values += values.length;
    if (++this.depth > MAX_TREE_DEPTH || this.values > MAX_TREE_VALUES) throw NOT_A_TREE;
    for (const layout of this.layouts) {
      const write = layout.writerFor(values);
      if (write === undefined) continue;
      this.out.byte(LAYOUTS.indexOf(layout));
      write(this);
      break;
    }
    this.depth--;
  }
}

class BatchReader implements ColumnReader {
  constructor(readonly input: ByteReader) {}

  nested(count: number): ArrayLike<unknown> {
    return (LAYOUTS[this.input.byte()] as ColumnLayout).read(this, count);
  }
}

const out = new ByteWriter();

function write(records: readonly unknown[], layouts: readonly ColumnLayout[]): Uint8Array {
  out.reset();
  out.count(records.length);
  new BatchWriter(out, layouts).nested(records);
  return out.take();
}

/** Writes each batch by column, with code specialised on the records' shape. */
export const columnarSerializer: Serializer = {
  name: 'columnar',
  encode(records: readonly unknown[]): Uint8Array {
    try {
      return write(records, LAYOUTS);
    } catch (error) {
      // A refusal is raised again by the row layout, which sees whole records and so can name the field.
      if (error !== NOT_A_TREE && !(error instanceof UnserializableError)) throw error;
      return write(records, [rowLayout]);
    }
  },
  decode(bytes: Uint8Array): unknown[] {
    const input = new ByteReader(bytes);
    const records = new BatchReader(input).nested(input.count());
    return Array.isArray(records) ? records : Array.from(records);
  },
};
