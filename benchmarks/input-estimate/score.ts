import type { Estimate } from '../../core/estimate.js';
import { estimateStoredSize, type InputEstimate } from '../../readers/cached-size/index.js';
import type { InputSample } from '../../readers/data-files/sample-input.js';
import { CORES, type Form, HEAP_BYTES, type Truth } from './truth.js';

export const TARGET_ERROR = 0.25;

export interface Score {
  file: string;
  form: Form;
  figure: keyof Truth;
  spark: number;
  estimate: number;
  /** The estimate over Spark's figure, less one. */
  error: number;
  inRange: boolean;
}

const STORED_AS = {
  java: { form: 'jvm-objects', serializer: 'java' },
  kryo: { form: 'jvm-objects', serializer: 'kryo' },
  pickles: { form: 'pickles', serializer: 'java' },
  columns: { form: 'column-batches', serializer: 'java' },
} as const;

export async function scoreFile(
  sample: InputSample,
  truths: Record<Form, Truth>,
  javaVersion: number,
): Promise<Score[]> {
  const scores: Score[] = [];
  for (const form of Object.keys(STORED_AS) as Form[]) {
    const estimate = (compresses: boolean): Promise<InputEstimate> =>
      estimateStoredSize(sample, { ...STORED_AS[form], compresses, javaVersion, heapBytes: HEAP_BYTES }, CORES);
    const score = (figure: keyof Truth, { typical, low, high }: Estimate): void => {
      const spark = truths[form][figure];
      if (spark === undefined) return;
      const error = Number((typical / spark - 1).toFixed(3));
      scores.push({
        file: sample.name,
        form,
        figure,
        spark,
        estimate: typical,
        error,
        inRange: low <= spark && spark <= high,
      });
    };
    const { records, partitions, objects, serialized: compressed } = await estimate(true);
    if (form === 'java') score('records', records);
    if (form === 'java' || form === 'columns')
      score('partitions', { typical: partitions, low: partitions, high: partitions });
    score('objects', objects);
    // Pickles and column batches are the same bytes at both levels.
    score('serialized', STORED_AS[form].form === 'jvm-objects' ? (await estimate(false)).serialized : objects);
    score('compressed', compressed);
  }
  return scores;
}

export function isSize({ figure }: Score): boolean {
  return figure !== 'records' && figure !== 'partitions';
}
