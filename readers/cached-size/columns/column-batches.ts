import { type InputSample, recordsBehind, sumOf, type Value } from '../../data-files/sample/input-sample.js';
import { thin, valueCount } from '../records/thin.js';
import { WeightedStream } from '../streams/weighted-stream.js';
import { inferCsv } from './infer-csv.js';
import { inferJson } from './infer-json.js';
import { encodeColumn } from './schemes.js';
import type { Table } from './table.js';

function tableOf({ format, fields, stretches }: InputSample): Table {
  if (format === 'parquet') return { fields, toRow: (record) => record as Value[] };
  if (format === 'text') return { fields: [{ name: 'value', type: { kind: 'string' } }], toRow: (line) => [line] };
  const records = stretches.flatMap((stretch) => stretch.records);
  return format === 'csv' ? inferCsv(fields, records as string[][]) : inferJson(records);
}

/** spark.sql.inMemoryColumnarStorage.batchSize */
const BATCH_ROWS = 10_000;
/** For each column of a batch: the count of nulls, the scheme, the array's header and the statistics. */
const COLUMN_HEADER_BYTES = 48;

/** The blocks of a cached DataFrame. A batch never spans two partitions. */
export function writeColumnBatches(sample: InputSample, partitions: number): WeightedStream {
  const { fields, toRow } = tableOf(sample);
  // Sparse JSON has many more values as a table, where each row has every column.
  const stretches = thin(sample.stretches, (record) => valueCount(toRow(record)));
  const rows = stretches.flatMap(({ records, weight }) => records.map((record) => ({ row: toRow(record), weight })));
  const partitionRows = sumOf(stretches, recordsBehind) / partitions;
  const batchRows = Math.ceil(partitionRows / Math.ceil(partitionRows / BATCH_ROWS));
  const sampledRows = Math.ceil(rows.length / Math.ceil(rows.length / batchRows));
  const stream = new WeightedStream();
  for (let start = 0; start < rows.length; start += sampledRows) {
    const batch = rows.slice(start, start + sampledRows);
    const weight = sumOf(batch, (row) => row.weight) / batch.length;
    const growth = batchRows / batch.length;
    for (const [column, { type }] of fields.entries()) {
      stream.out.skip(COLUMN_HEADER_BYTES);
      stream.weigh(weight / growth);
      const values: Value[] = [];
      for (const [position, { row }] of batch.entries()) {
        const value = row[column] ?? null;
        // A null costs its position.
        if (value === null) stream.out.littleEndian(position, 4);
        else values.push(value);
      }
      stream.weigh(weight);
      for (const { bytes, scale } of encodeColumn(values, type, growth)) {
        stream.out.raw(bytes);
        stream.weigh(weight * scale);
      }
    }
  }
  return stream;
}
