import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InputError } from '../../core/errors.js';
import { checkUri, fileUri, isUri } from '../../core/spark/uri.js';
import { parseDelimiter } from '../../readers/data-files/csv/dialect.js';
import { chooseFormat } from '../../readers/data-files/formats/input-format.js';
import { isSparkFormat } from '../../readers/data-files/formats/spark-formats.js';
import { withoutFileScheme } from '../../readers/data-files/sample/local-paths.js';
import { NeedsSpark, type SparkSource } from '../../readers/data-files/sample/needs-spark.js';
import { type InputSample, SAMPLED_FORMATS, sampleInput } from '../../readers/data-files/sample-input.js';

const TABLE_NAME = /^[a-z_]\w*(?:\.[a-z_]\w*){1,2}$/i;
/** A missing `orders.csv` is a mistyped file, and no table of the schema `orders`. */
const FILE_ENDING =
  /\.(?:te?xt|log|[ctp]sv|tab|(?:nd)?jsonl?|parquet|pq|orc|avro|xml|xlsx?|dat|gz|gzip|snappy|lz4|deflate|bz2|zstd?|lzo|zip)$/i;

/** The dataset, given as data to sample. */
export interface InputOptions {
  /** Files, folders, globs, Delta tables or URIs. Several are added up. */
  input?: readonly string[];
  /** Tables of Spark's catalog. */
  table?: readonly string[];
  /** Options of Spark's reader, each as KEY=VALUE. */
  inputOption?: readonly string[];
  /** Where Spark reads the sample, if Spark is needed. */
  inputMaster?: string;
  inputFormat?: string;
  delimiter?: string;
  encoding?: string;
}

export interface SparkInput {
  name: string;
  /** Why Spark is needed, as a sentence. */
  reason: string;
  source: SparkSource;
}

export interface Inputs {
  samples: InputSample[];
  forSpark: SparkInput[];
}

function readerOptions({ inputOption: pairs = [], delimiter, encoding }: InputOptions): Record<string, string> {
  const typed = pairs.map((pair: string): [string, string] => {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    // Not quoted, since it may be a secret.
    if (key === undefined || value === undefined) throw new InputError('--input-option takes KEY=VALUE.');
    return [key, value];
  });
  return {
    ...(delimiter === undefined ? {} : { sep: parseDelimiter(delimiter) }),
    ...(encoding === undefined ? {} : { encoding }),
    ...Object.fromEntries(typed),
  };
}

function sparkFormat(format: string | undefined): string | undefined {
  if (format === undefined || format.includes('.')) return format;
  const name = format.toLowerCase();
  if (isSparkFormat(name) || ['parquet', 'delta', 'table'].includes(name)) return name;
  const chosen = chooseFormat({ path: '', format }, (): void => {}, SAMPLED_FORMATS);
  return chosen === 'jsonl' ? 'json' : chosen;
}

function catalogTable(name: string, reason: string): NeedsSpark {
  return new NeedsSpark(`${name} ${reason} a catalog table, which only Spark reads.`, {
    paths: [name],
    format: 'table',
  });
}

async function sampleHere(place: string, given: InputOptions): Promise<InputSample> {
  const { inputFormat: format, encoding, delimiter } = given;
  const path = withoutFileScheme(place);
  if (place.trim() === '') throw new InputError('--input is empty. Name a file, a folder or a URI.');
  if (isUri(path) && !existsSync(path)) {
    if (/[?&](?:sig|signature|x-amz-\w+|x-goog-\w+|token)=/i.test(path)) {
      throw new InputError('--input holds a signature or a token. Take it out of the URI, and pass it with --conf.');
    }
    checkUri(path, '--input');
    throw new NeedsSpark(`${path} is on a file system that only Spark reaches.`, { paths: [path], format });
  }
  if (format?.toLowerCase() === 'table') throw catalogTable(place, 'is');
  if (TABLE_NAME.test(place) && !FILE_ENDING.test(place) && !existsSync(place)) {
    throw catalogTable(place, 'is no file here, so it is taken for');
  }
  if (given.inputOption !== undefined) {
    const paths = [fileUri(resolve(path))];
    throw new NeedsSpark(`${path} is to be read with --input-option, which only Spark takes.`, { paths, format });
  }
  return sampleInput({ path: place, format, encoding, delimiter });
}

/** Samples what can be read here, and lists the rest for Spark. */
export async function sortInputs(given: InputOptions): Promise<Inputs> {
  const inputs: Inputs = { samples: [], forSpark: [] };
  const leave = (place: string, { message, source }: NeedsSpark): void => {
    const options = { ...source.options, ...readerOptions(given) };
    const format = sparkFormat(source.format);
    inputs.forSpark.push({ name: basename(place), reason: message, source: { ...source, format, options } });
  };
  for (const place of given.input ?? []) {
    try {
      inputs.samples.push(await sampleHere(place, given));
    } catch (error) {
      if (!(error instanceof NeedsSpark)) throw error;
      leave(place, error);
    }
  }
  for (const name of given.table ?? []) leave(name, catalogTable(name, 'is'));
  return inputs;
}
