import type { DataType, Field, Value } from '../../data-files/sample/input-sample.js';
import { fitsInt, MILLIS_PER_DAY } from '../records/record-visitor.js';
import type { Table } from './table.js';

interface Reading {
  type: DataType;
  fits: (text: string) => boolean;
  parse: (text: string) => Value;
}

const INTEGER = /^[-+]?\d{1,38}$/;
const FRACTION = /^ *([-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|NaN|-?Inf) *$/i;
const DATE = /^\d{4}-\d\d-\d\d$/;
const TIMESTAMP = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+]\d\d:?\d\d)?)?$/;

/** In UTC where no zone is named, so that the machine's own zone changes nothing. */
function millisOf(text: string): number {
  return Date.parse(DATE.test(text) || /(Z|[-+]\d\d:?\d\d)$/.test(text) ? text : `${text}Z`);
}

function matching(pattern: RegExp, also: (text: string) => boolean = (): boolean => true): Reading['fits'] {
  return (text) => pattern.test(text) && also(text);
}

const isTime = (text: string): boolean => !Number.isNaN(millisOf(text));
const fitsLong = (text: string): boolean => BigInt.asIntN(64, BigInt(text)) === BigInt(text);
const AS_STRING: Reading = { type: { kind: 'string' }, fits: () => true, parse: String };
/** In the order in which inferSchema tries them. */
const READINGS: Reading[] = [
  { type: { kind: 'int' }, fits: matching(INTEGER, (text) => fitsInt(BigInt(text))), parse: BigInt },
  { type: { kind: 'long' }, fits: matching(INTEGER, fitsLong), parse: BigInt },
  { type: { kind: 'decimal', precision: 38 }, fits: matching(INTEGER), parse: BigInt },
  { type: { kind: 'double' }, fits: matching(FRACTION), parse: Number },
  {
    type: { kind: 'date' },
    fits: matching(DATE, isTime),
    parse: (text) => BigInt(millisOf(text)) / MILLIS_PER_DAY,
  },
  {
    type: { kind: 'timestamp' },
    fits: matching(TIMESTAMP, isTime),
    parse: (text) => BigInt(millisOf(text)) * 1000n,
  },
  { type: { kind: 'boolean' }, fits: matching(/^(true|false)$/i), parse: (text) => /^t/i.test(text) },
];

/** Each column gets the first type that all its values fit. An empty field is null. */
export function inferCsv(columns: Field[], rows: string[][]): Table {
  const readings = columns.map((_, column) => {
    const fitsAll = ({ fits }: Reading): boolean => rows.every((row) => !row[column] || fits(row[column]));
    return READINGS.find(fitsAll) ?? AS_STRING;
  });
  return {
    fields: columns.map(({ name }, column) => ({ name, type: (readings[column] as Reading).type })),
    toRow: (record) =>
      readings.map(({ parse }, column) => {
        const text = (record as string[])[column];
        return text ? parse(text) : null;
      }),
  };
}
