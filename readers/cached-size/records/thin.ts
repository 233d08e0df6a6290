import { type Stretch, sumOf, type Value } from '../../data-files/sample/input-sample.js';

/** Work goes by values, not bytes, and a sample of very short ones holds millions. */
const MOST_VALUES = 400_000;
const LEAST_PIECES = 32;
/** Values are counted in about this many records. */
const PROBES = 200;

export function valueCount(value: Value): number {
  if (value instanceof Map) return valueCount([...value.values()]);
  return Array.isArray(value) ? 1 + sumOf(value, valueCount) : 1;
}

/** Keeps the start of each of many pieces, so that what is left is still spread and still has neighbours. */
export function thin(stretches: Stretch[], valuesIn: (record: Value) => number = valueCount): Stretch[] {
  const all = stretches.flatMap(({ records }) => records);
  const step = Math.ceil(all.length / PROBES);
  const values = sumOf(all, (record, index) => (index % step === 0 ? valuesIn(record) * step : 0));
  if (values <= MOST_VALUES) return stretches;
  const pieceLength = Math.ceil(all.length / LEAST_PIECES);
  return stretches.flatMap(({ records, weight }) => {
    const pieces: Stretch[] = [];
    for (let start = 0; start < records.length; start += pieceLength) {
      const length = Math.min(pieceLength, records.length - start);
      const kept = Math.ceil((length * MOST_VALUES) / values);
      pieces.push({ records: records.slice(start, start + kept), weight: (weight * length) / kept });
    }
    return pieces;
  });
}
