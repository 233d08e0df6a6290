import { hideCredentials } from '../../../core/secret-text.js';
import { nameOfPath } from '../../../core/spark/places.js';

/* A log is the user's file, so no field of it is trusted to have the type or the length that Spark gives it. */

const MOST_SEARCHED_LENGTH = 2000;
const MOST_LENGTH = 160;

export function amount(value: unknown): number {
  return typeof value === 'number' && value > 0 && value <= Number.MAX_SAFE_INTEGER ? value : 0;
}

/** Throws a TypeError, which makes the reader skip the line. */
export function identifier(value: unknown): number {
  if (Number.isSafeInteger(value)) return value as number;
  throw new TypeError('Not an id.');
}

/** One short line without credentials. It is a copy, so that it does not keep a huge plan alive. */
export function shortText(value: unknown): string {
  if (typeof value !== 'string') return '';
  const line = hideCredentials(value.slice(0, MOST_SEARCHED_LENGTH)).replace(/\s+/g, ' ').trim();
  return Buffer.from(line.length > MOST_LENGTH ? `${line.slice(0, MOST_LENGTH)}…` : line).toString();
}

/** "count at /home/me/job.py:3" becomes "count at job.py:3". Free text, such as SQL, may hold secrets, and is dropped. */
export function callSite(value: unknown): string {
  const parts =
    typeof value === 'string' ? /^(\w{1,60}) at (?:[^\n]{0,500}[/\\])?([^/\\\n]{1,100}:\d{1,9})$/.exec(value) : null;
  return parts === null ? '' : shortText(`${parts[1]} at ${parts[2]}`);
}

/** The name of a path or a URL, without its query or a partition's value. */
export function baseName(path: string): string {
  return shortText(nameOfPath(path.slice(0, MOST_SEARCHED_LENGTH)));
}
