import { isWide } from '../../memory/strings.js';
import { msgpackrSerializer } from '../msgpackr.js';
import type { ColumnLayout, ColumnReader, ColumnWriter, WriteStep } from './column.js';
import { isConstant } from './constants.js';

/** With more kinds than this, the groups are too small to gain from columns. */
const MAX_KINDS = 16;

function kindOf(value: unknown): string {
  if (typeof value === 'string') return isWide(value) ? 'wide' : 'narrow';
  if (isConstant(value)) return 'constant';
  if (typeof value !== 'object') return typeof value;
  if (Array.isArray(value)) return 'array';
  return Object.getPrototypeOf(value) === Object.prototype ? `{${Object.keys(value as object)}` : 'other';
}

/** Values of a few kinds (a nullable field, two shapes of record), as a column for each kind. */
export const unionLayout: ColumnLayout = {
  writerFor(values: readonly unknown[]): WriteStep {
    const kinds: string[] = [];
    const groups: unknown[][] = [];
    const groupOfRow = new Uint8Array(values.length);
    for (let row = 0; row < values.length; row++) {
      const kind = kindOf(values[row]);
      let group = kinds.indexOf(kind);
      if (group < 0) {
        if (kinds.length === MAX_KINDS) return undefined;
        group = kinds.push(kind) - 1;
        groups.push([]);
      }
      groups[group]?.push(values[row]);
      groupOfRow[row] = group;
    }
    // A single group would only come back here.
    if (groups.length < 2) return undefined;
    return (writer: ColumnWriter): void => {
      writer.out.bytes(groupOfRow);
      writer.out.byte(groups.length);
      for (const group of groups) {
        writer.out.count(group.length);
        writer.nested(group);
      }
    };
  },
  read(reader: ColumnReader, count: number): unknown[] {
    const { input } = reader;
    const groupOfRow = input.bytes();
    const groups = Array.from({ length: input.byte() }, (): ArrayLike<unknown> => reader.nested(input.count()));
    const taken = new Int32Array(groups.length);
    const values = new Array<unknown>(count);
    for (let row = 0; row < count; row++) {
      const group = groupOfRow[row] as number;
      values[row] = (groups[group] as ArrayLike<unknown>)[(taken[group] as number)++];
    }
    return values;
  },
};

/** Whatever no other layout takes, value by value. */
export const rowLayout: ColumnLayout = {
  writerFor(values: readonly unknown[]): WriteStep {
    return ({ out }: ColumnWriter): void => out.bytes(msgpackrSerializer.encode(values));
  },
  read: ({ input }: ColumnReader): unknown[] => msgpackrSerializer.decode(input.bytes()),
};
