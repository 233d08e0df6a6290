import { parseJson } from '../events/event-json.js';
import type { LogProblem } from './log-source.js';

type Fields = Record<string, unknown>;

const APPLICATION_START = 'SparkListenerApplicationStart';
/** Events that one run logs only once, or once for each value of a field. */
const LANDMARKS: ReadonlyMap<string, string | null> = new Map([
  ['SparkListenerLogStart', null],
  ['DBCEventLoggingListenerMetadata', 'Rollover Number'],
  [APPLICATION_START, null],
  ['SparkListenerJobStart', 'Job ID'],
  ['SparkListenerApplicationEnd', null],
]);
/** Every application starts with one of these, so they alone show no repeat. */
const FIRST_LINES = ['SparkListenerLogStart', 'DBCEventLoggingListenerMetadata 0'];
/** A job's start can be very long, and Spark writes its id first. */
const FIELD_WITHIN_BYTES = 400;

function landmarkOf(name: string, line: Buffer): string | undefined {
  const field = LANDMARKS.get(name);
  if (field === undefined) return undefined;
  if (field === null) return name;
  const value = new RegExp(String.raw`"${field}"\s*:\s*(\d+)\s*[,}]`).exec(
    line.toString('latin1', 0, FIELD_WITHIN_BYTES),
  );
  return value === null ? undefined : `${name} ${value[1]}`;
}

/**
 * Keeps a log to one run, where files were joined. From a landmark that comes again, nothing is heard until a new one
 * comes, and from the start of another application nothing at all.
 */
export class OneRun {
  private readonly landmarks = new Set<string>();
  private application: string | undefined;
  private isRepeating: boolean = false;
  private hasResumed: boolean = false;
  private repeatLine: number | undefined;
  private otherApplicationLine: number | undefined;

  /** Throws a SyntaxError on a damaged line. */
  admits(name: string, line: Buffer, lineNumber: number): boolean {
    if (this.otherApplicationLine !== undefined) return false;
    const landmark = landmarkOf(name, line);
    if (landmark === undefined) return !this.isRepeating;
    if (name === APPLICATION_START && this.isOtherApplication(parseJson(line) as Fields)) {
      this.otherApplicationLine = lineNumber;
      return false;
    }
    const isKnown = this.landmarks.has(landmark);
    this.landmarks.add(landmark);
    if (isKnown && !FIRST_LINES.includes(landmark)) this.repeatLine ??= lineNumber;
    this.hasResumed ||= this.isRepeating && !isKnown;
    this.isRepeating = isKnown;
    return !isKnown;
  }

  problems(): LogProblem[] {
    const problems: LogProblem[] = [];
    if (this.repeatLine !== undefined) {
      const message = `The log holds the same run, or a part of it, again (line ${this.repeatLine}). The repeat is left out.`;
      problems.push({ id: 'log-repeated', message });
    }
    if (this.hasResumed) {
      const message =
        'The log goes on after lines that it repeats, and one job may be miscounted there. Use the files as Spark wrote them.';
      problems.push({ id: 'log-lines-skipped', message });
    }
    if (this.otherApplicationLine !== undefined) {
      const message =
        `Another application starts at line ${this.otherApplicationLine} of the log. Only the first is used. ` +
        'Keep each log in a file of its own, and name their folder.';
      problems.push({ id: 'log-other-application', message });
    }
    return problems;
  }

  private isOtherApplication(start: Fields): boolean {
    const application = JSON.stringify([start['App ID'], start['App Attempt ID'], start['App Name'], start.Timestamp]);
    this.application ??= application;
    return application !== this.application;
  }
}
