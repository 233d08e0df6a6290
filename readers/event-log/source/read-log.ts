import { Audience } from '../events/audience.js';
import { forEachLine } from '../events/byte-lines.js';
import { leadingName, parsedName } from '../events/event-json.js';
import type { Listener } from '../events/events.js';
import { LogEnds } from './log-ends.js';
import type { LogProblem, LogSource } from './log-source.js';
import { OneRun } from './one-run.js';

const CARRIAGE_RETURN = 0x0d;
const STARTS_OBJECT = /^\s*\{/;
const START_BYTES = 200;

function mayBeEvent(line: Buffer): boolean {
  return STARTS_OBJECT.test(line.toString('latin1', 0, START_BYTES));
}

function isBlank(line: Buffer): boolean {
  return line.every((byte) => byte === 0x20 || byte === 0x09 || byte === CARRIAGE_RETURN);
}

/** False if the line is damaged, or its event has the wrong shape. */
function delivers(audience: Audience, run: OneRun, raw: Buffer, lineNumber: number): boolean {
  const line = raw[raw.length - 1] === CARRIAGE_RETURN ? raw.subarray(0, -1) : raw;
  const leading = leadingName(line);
  if (leading === undefined && !mayBeEvent(line)) return isBlank(line);
  try {
    const name = leading ?? parsedName(line);
    if (run.admits(name, line, lineNumber)) audience.tell(name, line);
    return true;
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof TypeError) return false;
    throw error;
  }
}

/** The last line may lack its line feed because it is cut, or only because an editor saved it so. */
function isWhole(line: Buffer): boolean {
  try {
    return isBlank(line) || parsedName(line) !== '';
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}

function linesSkipped(count: number, firstLine: number): LogProblem {
  const message =
    count === 1
      ? `Line ${firstLine} of the log is damaged or not understood, and was skipped.`
      : `${count} lines of the log are damaged or not understood, and were skipped. The first is line ${firstLine}.`;
  return { id: 'log-lines-skipped', message };
}

/** Tells the listeners, in the order given, of every event that can be read. Returns what was amiss. */
export async function readLog(source: LogSource, listeners: readonly Listener[]): Promise<LogProblem[]> {
  const ends = new LogEnds();
  const run = new OneRun();
  const audience = new Audience([ends, ...listeners]);
  const problems: LogProblem[] = [];
  let [lineNumber, skipped, firstSkipped] = [0, 0, 0];
  const onLine = (line: Buffer): void => {
    lineNumber++;
    if (!delivers(audience, run, line, lineNumber) && skipped++ === 0) firstSkipped = lineNumber;
  };
  const isNeeded = (start: Buffer): boolean => {
    const name = leadingName(start);
    return name === undefined ? mayBeEvent(start) : audience.hears(name);
  };
  const report = (problem: LogProblem): void => void problems.push(problem);
  const lastLine = await forEachLine(source.open(report), onLine, isNeeded);
  const endsInsideLine = !isWhole(lastLine);
  if (!endsInsideLine) onLine(lastLine);
  if (skipped > 0) problems.push(linesSkipped(skipped, firstSkipped));
  return [...problems, ...run.problems(), ...ends.problems(problems, endsInsideLine)];
}
