import type { Estimate } from '../../core/estimate.js';
import type { RecordForm } from '../../core/spark/api.js';
import { type InputSample, rangeAround } from '../data-files/sample/input-sample.js';
import { writeColumnBatches } from './columns/column-batches.js';
import { heapSize } from './heap-size.js';
import { readerPartitions, textFilePartitions } from './partitions.js';
import { thin } from './records/thin.js';
import { JavaStream } from './streams/java-stream.js';
import { KryoStream } from './streams/kryo-stream.js';
import { JvmPickleStream, PickleStream } from './streams/pickle-stream.js';
import { type RecordWriterClass, writeRecords } from './streams/record-writer.js';

export interface StoredAs {
  form: RecordForm;
  serializer: 'java' | 'kryo';
  compresses: boolean;
  javaVersion: number;
  heapBytes: number;
}

export interface InputEstimate {
  name: string;
  fileBytes: number;
  format: InputSample['format'];
  /** Exact where the whole file was read, or its footer says. */
  records: Estimate;
  /** What the Storage tab shows for the deserialized level. Pickles and column batches are then not compressed. */
  objects: Estimate;
  /** As stored at a serialized level, after any compression. */
  serialized: Estimate;
  /** What Spark splits the input into by default. */
  partitions: number;
  /** Which records were assumed, as a short phrase. */
  recordShape: string;
  notes: string[];
}

/** How far the layouts may be from Spark's, as a factor, on top of the sample's own doubt. */
const LAYOUT_DOUBT = 1.1;

const RECORD_SHAPES: Record<RecordForm, Record<InputSample['format'], string>> = {
  'jvm-objects': {
    text: 'a String for each line',
    csv: 'an array of strings for each row',
    jsonl: 'Jackson maps and lists for each line',
    parquet: 'a Row for each row',
  },
  pickles: {
    text: 'a str for each line',
    csv: 'a list of str for each row',
    jsonl: 'what json.loads gives for each line',
    parquet: 'a Row for each row',
  },
  'column-batches': {
    text: 'one column of strings',
    csv: 'all columns, with inferred types',
    jsonl: 'all columns, with inferred types',
    parquet: 'all columns',
  },
};

/** What Spark would store if it cached all of the input, parsed in the plainest way. */
export async function estimateStoredSize(
  whole: InputSample,
  storedAs: StoredAs,
  cores: number,
): Promise<InputEstimate> {
  const sample = { ...whole, stretches: thin(whole.stretches) };
  const { name, fileBytes, format, records, notes } = sample;
  const { form } = storedAs;
  const split = form === 'column-batches' || format === 'parquet' ? readerPartitions : textFilePartitions;
  const partitions = split(sample.partBytes, sample.splittable, Math.max(1, cores));
  const stream =
    form === 'column-batches'
      ? writeColumnBatches(sample, partitions)
      : writeRecords(sample, writerFor(format, storedAs));
  const objects =
    form === 'jvm-objects'
      ? heapSize(sample, storedAs.javaVersion, storedAs.heapBytes, partitions)
      : { bytes: stream.plainBytes(), doubt: 1 };
  const doubt = LAYOUT_DOUBT * sample.doubt;
  return {
    name,
    fileBytes,
    format,
    records,
    objects: rangeAround(objects.bytes, doubt * objects.doubt),
    serialized: rangeAround(storedAs.compresses ? await stream.compressedBytes() : stream.plainBytes(), doubt),
    partitions,
    recordShape: RECORD_SHAPES[form][format],
    notes: [...notes],
  };
}

function writerFor(format: InputSample['format'], { form, serializer }: StoredAs): RecordWriterClass {
  if (form === 'pickles') return format === 'parquet' ? JvmPickleStream : PickleStream;
  // Spark stores an RDD of strings with Kryo, whatever spark.serializer says.
  return serializer === 'kryo' || format === 'text' ? KryoStream : JavaStream;
}
