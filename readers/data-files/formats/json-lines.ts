import { InputError } from '../../../core/errors.js';
import { jsonShape, MAX_JSON_DEPTH } from '../../text/json-depth.js';
import { excerpt, type LineBatch } from '../../text/lines.js';

const TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"?|'([^'\\]*(?:\\.[^'\\]*)*)('?)|NaN|[-+]?(?:Infinity|INF)/g;
/** Every parser reads it as a double, which takes the same room as NaN does. */
const INFINITE = '1e999';

/** Rewrites what Spark's reader allows beyond JSON: NaN, the infinities, and strings in single quotes. */
export function standardJson(text: string): string {
  return text.replace(TOKENS, (token: string, quoted: string | undefined, closing: string | undefined): string => {
    if (token.startsWith('"') || closing === '') return token;
    if (quoted === undefined) return token.startsWith('-') ? `-${INFINITE}` : INFINITE;
    return `"${quoted.replace(/\\.|"/g, (mark: string): string => (mark === '"' ? '\\"' : mark === "\\'" ? "'" : mark))}"`;
  });
}

const ONE_DOCUMENT = "holds one JSON document, not JSON Lines. Convert it: jq -c '.[]' for an array, else jq -c .";

/** JSON whose values run over several lines, which Spark reads with its multiLine option. */
export class MultiLineJson extends InputError {}

/** A line that is not blank. `text` is standard JSON unless there is a `fault`. */
export interface JsonLine {
  text: string;
  fault?: string;
}

/** Each value keeps its own spelling, since writing it again would round large integers. */
export async function* jsonLines(batches: AsyncIterable<LineBatch>, subject: string): AsyncGenerator<JsonLine[]> {
  let isFirst = true;
  for await (const { firstLine, lines } of batches) {
    const found: JsonLine[] = [];
    for (const [index, line] of lines.entries()) {
      // Joining files leaves each one's byte-order mark at the start of a line; trim() removes that too.
      const text = line.trim();
      if (text === '') continue;
      found.push(readLine(text, firstLine + index, isFirst, subject));
      isFirst = false;
    }
    yield found;
  }
}

/** For a reader that parses every line, and so can take no broken one. */
export async function* jsonLineRecords(batches: AsyncIterable<LineBatch>, subject: string): AsyncGenerator<string[]> {
  let count = 0;
  let firstRecord: string | undefined;
  for await (const lines of jsonLines(batches, subject)) {
    const fault = lines.find((line: JsonLine): boolean => line.fault !== undefined)?.fault;
    if (fault !== undefined) throw new InputError(`${subject} ${fault}`);
    firstRecord ??= lines[0]?.text;
    count += lines.length;
    yield lines.map(({ text }: JsonLine): string => text);
  }
  if (count === 1 && /^\[\s*[{[]/.test(firstRecord ?? '')) throw new InputError(`${subject} ${ONE_DOCUMENT}`);
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function readLine(text: string, line: number, isFirst: boolean, subject: string): JsonLine {
  const isStandard = isJson(text);
  const standard = isStandard ? text : standardJson(text);
  if (mayBeTooDeep(standard) && jsonShape(standard).deepestLevel > MAX_JSON_DEPTH) {
    throw new InputError(
      `${subject} is nested over ${MAX_JSON_DEPTH} levels deep at line ${line}. Flatten that record, or remove it.`,
    );
  }
  if (isStandard || isJson(standard)) return { text: standard };
  const { unclosed } = jsonShape(standard);
  if (isFirst && unclosed && /^\[|[{[,]$/.test(text)) throw new MultiLineJson(`${subject} ${ONE_DOCUMENT}`);
  const fault =
    `is not valid JSON at line ${line}${unclosed ? ', which is cut short' : ''}: ${excerpt(text)}. ` +
    'Each line must hold one whole value. Fix the line, or pass --input-format text.';
  return { text, fault };
}

/** Counting opening brackets is much faster than following them, and clears most records. */
function mayBeTooDeep(record: string): boolean {
  return record.length > 2 * MAX_JSON_DEPTH && (record.match(/[{[]/g)?.length ?? 0) > MAX_JSON_DEPTH;
}
