import type { LevelName } from '../../core/spark/storage-level.js';
import { formatBytes, formatDuration, GIB, MIB } from '../../core/units.js';
import { type Job, nameInJob } from '../inputs/job.js';
import type { ResolvedInputs } from '../inputs/resolved-inputs.js';

/** In the user's language. */
export function levelName(level: LevelName, { job }: { job: Job }): string {
  return level === 'NONE' ? 'no cache' : (nameInJob(level, job) ?? level);
}

/** A level with the changes that go with it, so that two times for one level are never mistaken for each other. */
export function optionName(level: LevelName, used: ResolvedInputs, asked: ResolvedInputs): string {
  if (level === 'NONE') return levelName(level, asked);
  const changes = [
    used.job.serializer.value !== asked.job.serializer.value && 'Kryo',
    used.job.compresses !== asked.job.compresses && (used.job.compresses ? 'compression' : 'no compression'),
    used.isRepartitioned && counted(used.partitions.value, 'partition'),
  ].filter(Boolean);
  return `${levelName(level, asked)}${changes.length === 0 ? '' : ` (${changes.join(', ')})`}`;
}

export function counted(count: number, noun: string): string {
  // toLocaleString would load ICU's data, which takes a third as long as all of `advise`.
  return `${String(count).replace(/(?<!\..*)\B(?=(?:\d{3})+\b)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

/** "a, b and c", or "a, b and 7 more" beyond `most`. */
export function listed(items: readonly string[], most: number = items.length): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

export function howOften(count: number): string {
  return ['once', 'twice'][count - 1] ?? `${count} times`;
}

/** Rounding never turns "nearly all" into 100%, nor "a little" into 0%. */
export function percent(fraction: number): string {
  if (fraction > 0 && fraction < 0.01) return '<1%';
  if (fraction > 0.99 && fraction < 1) return '>99%';
  return `${Math.round(fraction * 100)}%`;
}

/** A size as Spark takes it in a setting: whole units, rounded up. */
export function sparkSize(bytes: number): string {
  return bytes % GIB === 0 ? `${bytes / GIB}g` : `${Math.ceil(bytes / MIB)}m`;
}

export function formatSeconds(seconds: number): string {
  return formatDuration(seconds * 1000).replace(/\.0+ |(\.\d)0 /, '$1 ');
}

/** By default one significant digit, which is all that an assumed rate supports. Units change late, so that times compare. */
export function roughSeconds(seconds: number, digits: number = 1): string {
  const rounded = (value: number): number => Number(value.toPrecision(digits));
  // By the rounded figure, so that one time is never both "600 s" and "10 min".
  if (rounded(seconds) < 600) return `${rounded(seconds)} s`;
  const minutes = Math.max(10, rounded(seconds / 60));
  return minutes < 600 ? `${minutes} min` : `${Math.max(10, rounded(seconds / 3600))} h`;
}

/** The model is right to about two digits. */
export function predictedTime(seconds: number): string {
  return roughSeconds(seconds < 0.0005 ? 0 : seconds, 2);
}

/** Whether a time is less than another, and still so when both are printed. */
export function isShownLess(seconds: number, thanSeconds: number): boolean {
  return seconds < thanSeconds && predictedTime(seconds) !== predictedTime(thanSeconds);
}

export function timeRange([low, high]: readonly [number, number]): string {
  return `${predictedTime(low)} to ${predictedTime(high)}`;
}

export function byteRange(lowBytes: number, highBytes: number): string {
  return `${formatBytes(lowBytes)} to ${formatBytes(highBytes)}`;
}
