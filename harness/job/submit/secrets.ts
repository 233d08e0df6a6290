import { randomBytes, scryptSync } from 'node:crypto';
import { HIDDEN, hideCredentials, SECRET_WORD } from '../../../core/secret-text.js';
import { type SubmitCommand, wordsOf } from '../../../core/spark/submit-command.js';

const SECRET_NAME = new RegExp(SECRET_WORD, 'i');
/** Any value may be a secret, but hiding a short one, such as 10 or true, would garble the message. */
const LEAST_LENGTH = { unnamed: 8, namedAsSecret: 3 };

type NamedValue = [name: string, value: string];

/** Each word under the name before it: `--password x`, `--password=x` and `password=x` alike. */
function namedValues(words: readonly string[]): NamedValue[] {
  return words.flatMap((word, index) => {
    const previous = words[index - 1] ?? '';
    const pair = word.replace(/^--conf=/, '');
    const equals = pair.indexOf('=');
    const whole: NamedValue[] = word.startsWith('--') ? [] : [[/^-[^=]*$/.test(previous) ? previous : '', word]];
    return equals > 0 ? [...whole, [pair.slice(0, equals), pair.slice(equals + 1)]] : whole;
  });
}

/** Makes a filter for text from the job's output, which may repeat its arguments, settings or environment. */
export function secretHider(
  command: SubmitCommand,
  settings: Readonly<Record<string, string | undefined>>,
): (text: string) => string {
  const { launcher, applicationArguments } = command;
  const named = [...namedValues(launcher), ...(Object.entries(settings) as NamedValue[])].filter(
    // The shell's PWD and OLDPWD are folders.
    ([name]) => SECRET_NAME.test(name) && !/^(?:OLD)?PWD$/.test(name),
  );
  const values = [...named, ...namedValues(applicationArguments)]
    .filter(([name, value]) => {
      const least = SECRET_NAME.test(name) ? LEAST_LENGTH.namedAsSecret : LEAST_LENGTH.unnamed;
      return value.length >= least && !/^(?:true|false)$/i.test(value);
    })
    .map(([, value]) => value)
    .sort((left, right) => right.length - left.length);
  return (text: string): string =>
    hideCredentials(values.reduce((hidden, value) => hidden.replaceAll(value, HIDDEN), text));
}

/** Salted and slow, so that a password in the command cannot be guessed cheaply from saved results. */
export function commandDigest(command: SubmitCommand, salt: string = randomBytes(8).toString('hex')): string {
  return `${salt}:${scryptSync(JSON.stringify(wordsOf(command)), salt, 16).toString('hex')}`;
}

export function matchesDigest(command: SubmitCommand, digest: string): boolean {
  return commandDigest(command, digest.split(':')[0]) === digest;
}
