import { InputError } from './errors.js';

const DURATION_PART = /(\d+(?:\.\d+)?|\.\d+) ?([a-z]+) ?/g;
const DURATION_UNITS: readonly (readonly [spelling: RegExp, seconds: number])[] = [
  [/^(?:ms|millis(?:econds?)?)$/, 0.001],
  [/^s(?:ec(?:ond)?s?)?$/, 1],
  [/^m(?:in(?:ute)?s?)?$/, 60],
  [/^h(?:(?:ou)?rs?)?$/, 3600],
  [/^d(?:ays?)?$/, 86_400],
];
const LONGEST_DURATION = 64;

/** A number, or its spelling, such as `500k`. */
export type Count = number | string;

/** Digits, grouped or not, or a short form such as 53M. */
export function parseCount(text: string, flag: string): number {
  const typed = text.trim();
  if (/^(?:\d+|[1-9]\d{0,2}(?:[,_]\d{3})+)$/.test(typed)) return Number(typed.replace(/\D/g, ''));
  const [, amount, suffix = ''] = /^(\d+(?:\.\d+)?)([kmb])$/i.exec(typed) ?? [];
  if (amount === undefined) throw new InputError(`${flag} must be a whole number above zero.`);
  return Math.round(Number(amount) * 1000 ** ('kmb'.indexOf(suffix.toLowerCase()) + 1));
}

/** Seconds from `90s`, `1.5 min` or `1h 30m`. */
export function parseDuration(text: string, flag: string): number {
  const refusal = new InputError(`${flag} must be a time with its unit, such as 300ms, 90s, 5min or 1h30m.`);
  const typed = text.trim().toLowerCase().replace(/^~/, '');
  if (typed === '' || typed.length > LONGEST_DURATION || typed.replace(DURATION_PART, '') !== '') throw refusal;
  let seconds = 0;
  for (const [, amount, unit = ''] of typed.matchAll(DURATION_PART)) {
    const found = DURATION_UNITS.find(([spelling]: readonly [RegExp, number]): boolean => spelling.test(unit));
    if (found === undefined) throw refusal;
    seconds += Number(amount) * found[1];
  }
  return seconds;
}

export function countBetween(text: Count, flag: string, least: number, most: number): number {
  const count = parseCount(String(text), flag);
  if (count < least || count > most)
    throw new InputError(`${flag} must lie between ${least} and ${most}, not ${text}.`);
  return count;
}

const SYNONYMS = new Map([
  ['pyspark', 'python'],
  ['jsonl', 'json'],
  ['md', 'markdown'],
]);

export function oneOf<T extends string>(choices: readonly T[]): (text: string, flag: string) => T {
  return (text: string, flag: string): T => {
    const typed = text.trim().toLowerCase();
    const choice = choices.find((candidate) => candidate === typed || candidate === SYNONYMS.get(typed));
    if (choice === undefined) throw new InputError(`${flag} must be one of: ${choices.join(', ')}.`);
    return choice;
  };
}

/** The flag of the first of these options that is given. */
export function firstGiven<Options extends object>(
  options: Options,
  keys: readonly (keyof Options)[],
): string | undefined {
  const key = keys.find((own) => options[own] !== undefined);
  return key === undefined ? undefined : `--${String(key).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** So that spreading the options over their defaults leaves the defaults of those that are not given. */
export function withoutUndefined<Options extends object>(options: Options): Options {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Options;
}
