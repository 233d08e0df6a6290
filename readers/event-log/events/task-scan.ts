import { KIB } from '../../../core/units.js';
import { parseJson } from './event-json.js';
import type { LoggedMetrics, LoggedTaskEnd } from './task-fields.js';

// Task ends are most of a log, and their accumulators most of each. Spark writes the task's own fields before the
// accumulators and its metrics last, so both ends of the line are matched and the middle is never parsed. Each
// match reaches its end of the line, which is why nothing in the middle can pass for it.

const NUMBER = String.raw`(-?\d+)`;
/** A string of ASCII with no escapes. */
const PLAIN_TEXT = String.raw`[ !#-\[\]-~]*`;
const PLAIN = `"${PLAIN_TEXT}"`;
const COUNTER = String.raw`"[^"]*":-?\d+`;
const SKIPPED = `(?:${COUNTER},)*?`;
const REST = String.raw`(?:,${COUNTER}|,"Push Based Shuffle":\{${COUNTER}(?:,${COUNTER})*\})*\}`;

const HEAD = new RegExp(
  String.raw`^\{"Event":"SparkListenerTaskEnd","Stage ID":${NUMBER},"Stage Attempt ID":${NUMBER},"Task Type":${PLAIN},` +
    String.raw`"Task End Reason":\{"Reason":"Success"\},"Task Info":\{"Task ID":\d+,"Index":${NUMBER},"Attempt":\d+,` +
    `(?:"Partition ID":${NUMBER},)?"Launch Time":${NUMBER},"Executor ID":"(${PLAIN_TEXT})","Host":${PLAIN},` +
    String.raw`"Locality":${PLAIN},"Speculative":(?:true|false),"Getting Result Time":\d+,"Finish Time":${NUMBER},` +
    String.raw`"Failed":false,(?:"Killed":false,)?"Accumulables":\[`,
);

const METRICS_FIELD = '},"Task Metrics":';
/** Found again inside a line where a cut line has run into the next. */
const EVENT_FIELD = 'Event":';
const MOST_MATCHED_BYTES = 4 * KIB;
/** The metrics as Spark writes them from 2.3. Any others are parsed. */
const METRICS = new RegExp(
  String.raw`^\{${SKIPPED}"JVM GC Time":${NUMBER},${SKIPPED}` +
    String.raw`"Shuffle Read Metrics":\{${SKIPPED}"Remote Bytes Read":${NUMBER},${SKIPPED}` +
    `"Local Bytes Read":${NUMBER}${REST},` +
    String.raw`"Shuffle Write Metrics":\{${COUNTER}${REST},` +
    String.raw`"Input Metrics":\{"Bytes Read":${NUMBER},"Records Read":${NUMBER}${REST},` +
    String.raw`"Output Metrics":\{"Bytes Written":${NUMBER}${REST},"Updated Blocks":\[\]\}$`,
);

/** What METRICS matched first, with every name spelled out. One Spark lists the same ones, and this is far faster. */
let usualMetrics: RegExp | undefined;

function spelledOut(text: string): RegExp {
  const spans = new RegExp(METRICS, 'd').exec(text)?.indices ?? [];
  const captured = new Set(spans.slice(1).map((span): number | undefined => span?.[0]));
  const piece = (own: string, digits: string | undefined, offset: number): string =>
    digits === undefined ? `\\${own}` : captured.has(offset) ? NUMBER : String.raw`-?\d+`;
  return new RegExp(`^${text.replace(/(?<=":)(-?\d+)|[^\w ]/g, piece)}$`);
}

function matchMetrics(text: string): LoggedMetrics | undefined {
  const found = usualMetrics?.exec(text) ?? METRICS.exec(text);
  if (found === null) return undefined;
  usualMetrics ??= spelledOut(text);
  return {
    'JVM GC Time': Number(found[1]),
    'Shuffle Read Metrics': { 'Remote Bytes Read': Number(found[2]), 'Local Bytes Read': Number(found[3]) },
    'Input Metrics': { 'Bytes Read': Number(found[4]), 'Records Read': Number(found[5]) },
    'Output Metrics': { 'Bytes Written': Number(found[6]) },
  };
}

/** Undefined unless the metrics are the last field of the event itself, and the first of their name. */
function lastMetrics(line: Buffer, text: string, from: number): LoggedMetrics | undefined {
  const field = text.indexOf(METRICS_FIELD, from);
  if (field < 0 || !text.endsWith('}')) return undefined;
  const [start, end] = [field + METRICS_FIELD.length, line.length - 1];
  const matched = end - start > MOST_MATCHED_BYTES ? undefined : matchMetrics(text.slice(start, end));
  try {
    return matched ?? (parseJson(line.subarray(start, end)) as LoggedMetrics);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** The needed fields of a task that succeeded, in Spark's own layout. Undefined for any other line. */
export function scanTaskEnd(line: Buffer): LoggedTaskEnd | undefined {
  // One character for each byte, so a place in the text is that place in the line.
  const text = line.toString('latin1');
  const head = HEAD.exec(text);
  if (head === null || text.includes(EVENT_FIELD, EVENT_FIELD.length)) return undefined;
  const metrics = lastMetrics(line, text, head[0].length);
  if (metrics === undefined) return undefined;
  return {
    'Stage ID': Number(head[1]),
    'Stage Attempt ID': Number(head[2]),
    'Task End Reason': { Reason: 'Success' },
    'Task Info': {
      Index: Number(head[3]),
      'Partition ID': Number(head[4] ?? -1),
      'Launch Time': Number(head[5]),
      'Executor ID': head[6] as string,
      'Finish Time': Number(head[7]),
    },
    'Task Metrics': metrics,
  };
}
