import { posix } from 'node:path';
import { InputError } from '../../../core/errors.js';
import { fileUri, isUri } from '../../../core/spark/uri.js';
import { chooseFormat } from '../../../readers/data-files/formats/input-format.js';
import type { Workspace } from '../../measure/matrix/bench.js';
import { stageUserInput } from '../../measure/matrix/stage-input.js';
import type { RunSettings, WorkloadSummary } from '../../measure/results.js';
import type { Source } from './requests.js';

export interface SparkInput {
  source: Source;
  /** Null for a URI, which is not read until it is measured. */
  records: number | null;
  summary: Pick<WorkloadSummary, 'inputName' | 'inputBytes'>;
  notes: string[];
}

function uriInput(input: NonNullable<RunSettings['input']>): SparkInput {
  if (input.encoding !== undefined)
    throw new InputError('Spark reads a URI as UTF-8. Leave out --encoding, or give a local file.');
  if (/\.(?:parquet|orc|avro)\/?$/i.test(input.path)) {
    throw new InputError(
      '--input takes text, CSV or JSON Lines. Measure a job that reads this format with storage-bench sweep.',
    );
  }
  const notes: string[] = [];
  const format = chooseFormat(input, (note: string): void => void notes.push(note));
  const isTable = format === 'csv' || format === 'tsv';
  if (isTable) notes.push("Spark's CSV reader took the first line as a header, and each other line as one row.");
  const typedDelimiter = input.delimiter?.replace(/^(?:tab|\\t)$/i, '\t');
  return {
    source: {
      uri: input.path,
      format: isTable ? 'csv' : format,
      staged: false,
      delimiter: typedDelimiter ?? (format === 'tsv' ? '\t' : ','),
    },
    records: null,
    summary: { inputName: posix.basename(input.path), inputBytes: null },
    notes,
  };
}

/** A local file is checked and cleaned as for the embedded engine. A URI is left to Spark. */
export async function readSparkInput(settings: RunSettings, workspace: Workspace): Promise<SparkInput | null> {
  if (settings.input !== null && isUri(settings.input.path)) return uriInput(settings.input);
  const staged = await stageUserInput(settings, workspace);
  if (staged === null) return null;
  const { path, format, records, summary, notes } = staged;
  return { source: { uri: fileUri(path), format, staged: true }, records, summary, notes };
}
