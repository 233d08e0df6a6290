import type { z } from 'zod';
import { InputError } from '../../core/errors.js';
import { jsonShape, MAX_JSON_DEPTH } from './json-depth.js';
import { type ReadTextOptions, readTextFile } from './read-text.js';
import { refuseRepeatedKey } from './repeated-key.js';
import { countLineFeeds, fileSubject } from './text-stream.js';

const MAX_LISTED_ISSUES = 5;

export async function readJsonFile(path: string, options: ReadTextOptions): Promise<unknown> {
  const subject = fileSubject(options.what, path);
  const text = await readTextFile(path, options);
  if (text.trim() === '') throw new InputError(`${subject} is empty. Check that it is the right file.`);
  const { deepestLevel, unclosed } = jsonShape(text);
  if (deepestLevel > MAX_JSON_DEPTH) {
    throw new InputError(`${subject} is nested over ${MAX_JSON_DEPTH} levels deep. Check that it is the right file.`);
  }
  const json = parse(text, unclosed, subject);
  refuseRepeatedKey(text, subject);
  return json;
}

function parse(text: string, unclosed: boolean, subject: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = Number(/at position (\d+)/.exec(message)?.[1] ?? Number.NaN);
    const failsAtEnd = position >= text.trimEnd().length || message.includes('end of JSON input');
    if (unclosed && failsAtEnd) {
      throw new InputError(`${subject} is cut short: its JSON stops midway. Copy or write it again.`);
    }
    const place = Number.isNaN(position) ? '' : ` at line ${countLineFeeds(text.slice(0, position)) + 1}`;
    const cause = message.replace(/( in JSON)? at position.*| is not valid JSON$/s, '').replace(/\s+/g, ' ');
    throw new InputError(
      `${subject} is not valid JSON${place} (${cause}). ` +
        'JSON takes straight double quotes, and no comments or trailing commas.',
    );
  }
}

/** Checks a parsed file against its schema, and lists the first faults by their place in it. */
export function validateJson<Schema extends z.ZodType>(
  schema: Schema,
  json: unknown,
  subject: string,
): z.infer<Schema> {
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  const { issues } = parsed.error;
  const lines = issues.slice(0, MAX_LISTED_ISSUES).map(describeIssue);
  if (issues.length > lines.length) lines.push(`and ${issues.length - lines.length} more`);
  throw new InputError(`${subject} does not fit its schema:\n  ${lines.join('\n  ')}`);
}

function describeIssue({ path, message }: z.core.$ZodIssue): string {
  const place = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return `${place.join('').replace(/^\./, '') || 'top level'}: ${message}`;
}
