import { InputError } from '../../../core/errors.js';
import { MAX_COLUMNS } from '../../data-files/csv/layout.js';
import type { DataType, Field, Value } from '../../data-files/sample/input-sample.js';
import type { Table } from './table.js';

/** All that was seen at one place in the documents. */
interface Seen {
  kinds: Set<string>;
  items?: Seen;
  members: Map<string, Seen>;
}

/** As spark.read.json: the union of all members, in order of name, with strings where the kinds of value conflict. */
export function inferJson(records: Value[]): Table {
  let places = 0;
  const unseen = (): Seen => {
    if (++places > MAX_COLUMNS) {
      throw new InputError(
        `The JSON has over ${MAX_COLUMNS} different members, and a DataFrame would get a column for each. ` +
          'Use --api rdd, or cache a part with your own schema and give its size to --rdd-size.',
      );
    }
    return { kinds: new Set(), members: new Map() };
  };
  const observe = (seen: Seen, value: Value): void => {
    if (value === null) return;
    seen.kinds.add(Array.isArray(value) ? 'array' : typeof value);
    if (Array.isArray(value)) {
      seen.items ??= unseen();
      for (const item of value) observe(seen.items, item);
    } else if (value instanceof Map) {
      for (const [name, member] of value) {
        if (!seen.members.has(name)) seen.members.set(name, unseen());
        observe(seen.members.get(name) as Seen, member);
      }
    }
  };
  const root = unseen();
  for (const record of records) observe(root, asObject(record));
  const fields = fieldsOf(root);
  return {
    fields,
    toRow: (record) => conform(asObject(record), { kind: 'struct', fields }) as Value[],
  };
}

function asObject(record: Value): Value {
  return record instanceof Map ? record : new Map([['_corrupt_record', jsonText(record)]]);
}

function fieldsOf({ members }: Seen): Field[] {
  return [...members.keys()].sort().map((name) => ({ name, type: typeOf(members.get(name) as Seen) }));
}

function typeOf(seen: Seen): DataType {
  const kinds = [...seen.kinds].sort().join();
  if (kinds === 'object') return { kind: 'struct', fields: fieldsOf(seen) };
  if (kinds === 'array') return { kind: 'array', element: typeOf(seen.items as Seen) };
  if (kinds === 'number' || kinds === 'bigint,number') return { kind: 'double' };
  return { kind: kinds === 'bigint' ? 'long' : kinds === 'boolean' ? 'boolean' : 'string' };
}

function conform(value: Value, type: DataType): Value {
  if (value === null) return null;
  if (type.kind === 'array') return (value as Value[]).map((item) => conform(item, type.element));
  if (type.kind === 'struct') {
    return type.fields.map((field) => conform((value as Map<string, Value>).get(field.name) ?? null, field.type));
  }
  if (type.kind === 'string' && typeof value !== 'string') return jsonText(value);
  return type.kind === 'double' ? Number(value) : value;
}

function jsonText(value: Value): string {
  return JSON.stringify(value, (_, part: Value) =>
    part instanceof Map ? Object.fromEntries(part) : typeof part === 'bigint' ? Number(part) : part,
  );
}
