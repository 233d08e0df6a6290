import type { InputFormat, InputSource } from '../formats/input-format.js';
import {
  type Content,
  type Note,
  type Part,
  rangeAround,
  recordsBehind,
  samplingDoubt,
  sumOf,
} from '../sample/input-sample.js';
import { chooseParts, totalBytes } from '../sample/parts.js';
import { type PartSample, samplePart } from './sample-part.js';

const WINDOWS = 32;
/** A judgement: nothing is known of the part of a gzip file that was not reached, but that it packs to its size. */
const UNREACHED_DOUBT = 0.5;

export async function sampleText(
  parts: Part[],
  format: InputFormat,
  source: InputSource,
  note: Note,
): Promise<Content> {
  const chosen = chooseParts(parts, WINDOWS);
  const bytesPerWindow = totalBytes(parts) / WINDOWS;
  const samples: PartSample[] = [];
  for (const [turn, part] of chosen.entries()) {
    samples.push(
      await samplePart(part, Math.ceil((part.bytes * part.weight) / bytesPerWindow - 1e-9), format, source, note, turn),
    );
  }
  const stretches = samples.flatMap((sample) => sample.stretches);
  const isWhole = chosen.length === parts.length && samples.every((sample) => sample.isWhole);
  const reach = sumOf(samples, (sample) => sample.reach) / samples.length;
  if (reach < 1) note('gzip can only be read from its start, so the rest is taken to be like the start.');
  const doubt = isWhole ? 1 : samplingDoubt(stretches.map(recordsBehind)) + UNREACHED_DOUBT * (1 - reach);
  const widest = samples.reduce((a, b) => (b.columns.length > a.columns.length ? b : a));
  return {
    format: format === 'tsv' ? 'csv' : format,
    fields: widest.columns.map((name) => ({ name, type: { kind: 'string' } })),
    stretches: stretches.filter(({ records }) => records.length > 0),
    records: rangeAround(sumOf(stretches, recordsBehind), doubt),
    doubt,
    splittable: !samples.some(({ packed }) => packed),
  };
}
