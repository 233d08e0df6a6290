import type { RowGroup } from 'hyparquet';
import { MIB } from '../../../core/units.js';
import { type Note, type Stretch, sumOf } from '../sample/input-sample.js';
import { spreadOver } from '../sample/spread.js';
import { canDecompress } from './codecs.js';
import { chunksOf, type ParquetFile } from './footer.js';
import { imagineRows } from './imagine-rows.js';
import { groupCost, type RowRead, readOfRows } from './read-rows.js';

const MOST_PLACES = 8;
/** In the units of `RowRead.cost`: what is kept, and what may be decoded to get at it. */
const KEPT_COST = 2 * MIB;
const DECODED_COST = 32 * MIB;
/** One place is so much better than none that a wide table may take longer over it. */
const DECODED_COST_OF_ONE_PLACE = 96 * MIB;
/** Judgements, since a few places are too few to measure their own spread. */
const DOUBT = { spread: 1.1, fewPlaces: 1.3, footerOnly: 2 };

export interface Group {
  file: ParquetFile;
  group: RowGroup;
}

export interface FileStretch extends Stretch {
  file: ParquetFile;
}

interface Place extends Group {
  start: number;
  count: number;
  weight: number;
}

export function rowsBehind({ file, group }: Group): number {
  return Number(group.num_rows) * file.part.weight;
}

interface SampledRows {
  stretches: FileStretch[];
  doubt: number;
}

class UnreadablePages extends Error {}

export async function sampleRows(groups: Group[], note: Note): Promise<SampledRows> {
  const imagine = (reason: string): SampledRows => {
    note(`${reason}, so sizes come from the footer alone and are rough.`);
    const stretches = choosePlaces(groups, MOST_PLACES).map(({ file, group, count, weight }) => ({
      file,
      weight,
      records: imagineRows(file, group, count),
    }));
    return { stretches, doubt: DOUBT.footerOnly };
  };
  try {
    return await decodeRows(groups, note);
  } catch (error) {
    if (error instanceof UnreadablePages) return imagine(error.message);
    throw error;
  }
}

async function decodeRows(groups: Group[], note: Note): Promise<SampledRows> {
  const chunks = groups.flatMap(({ group }) => chunksOf(group));
  const unreadable = chunks.find(({ codec }) => !canDecompress(codec));
  if (unreadable) throw new UnreadablePages(`Pages packed with ${unreadable.codec} cannot be read`);

  for (let most = MOST_PLACES; most >= 1; most /= 2) {
    const places = choosePlaces(groups, most);
    const reads: RowRead[] = [];
    for (const { file, group, start, count } of places)
      reads.push(await onPages(file, () => readOfRows(file, group, start, count)));
    if (sumOf(reads, ({ cost }) => cost) > (most === 1 ? DECODED_COST_OF_ONE_PLACE : DECODED_COST)) continue;
    const stretches: FileStretch[] = [];
    for (const [index, { file, weight }] of places.entries()) {
      stretches.push({ file, weight, records: await onPages(file, (reads[index] as RowRead).rows) });
    }
    if (places.every(({ weight }) => weight === 1)) return { stretches, doubt: 1 };
    const reached = new Set(places.map(({ group }, index) => (reads[index]?.isHeadOnly ? group : index))).size;
    if (reached >= MOST_PLACES / 2) return { stretches, doubt: DOUBT.spread };
    note(
      `Rows could be read at ${reached === 1 ? 'one place' : 'a few places'} only, and the rest are taken to be like them.`,
    );
    return { stretches, doubt: DOUBT.fewPlaces };
  }
  throw new UnreadablePages('One page of each column is too much to decode');
}

function choosePlaces(groups: Group[], most: number): Place[] {
  const totalCost = sumOf(groups, ({ group }) => groupCost(group));
  if (totalCost <= KEPT_COST) {
    return groups.map((whole) => ({
      ...whole,
      start: 0,
      count: Number(whole.group.num_rows),
      weight: whole.file.part.weight,
    }));
  }
  const rowsPerPlace = sumOf(groups, rowsBehind) / most;
  return spreadOver(groups, rowsBehind, most).map(({ item, within }) => {
    const rows = Number(item.group.num_rows);
    const count = Math.min(rows, Math.ceil((rows * KEPT_COST) / most / groupCost(item.group)));
    return { ...item, start: Math.min(Math.floor(within * rows), rows - count), count, weight: rowsPerPlace / count };
  });
}

/** hyparquet throws plain errors, of any kind, at bytes that make no sense. */
async function onPages<Result>({ part }: ParquetFile, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw new UnreadablePages(`The pages of ${part.path} cannot be decoded (${(error as Error).message})`);
  }
}
