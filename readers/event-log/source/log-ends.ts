import type { EventFields, Listener } from '../events/events.js';
import type { LogProblem } from './log-source.js';

/** Tells from the events themselves what a log lacks, since a cut between two lines leaves no other trace. */
export class LogEnds implements Listener {
  private hasStart: boolean = false;
  private hasEnd: boolean = false;
  /** Databricks numbers its parts from 0, and its applications may never log an end. */
  private databricksPart: number = -1;
  private isDatabricks: boolean = false;
  private skipsPart: boolean = false;

  SparkListenerLogStart(): void {
    this.hasStart = true;
  }

  SparkListenerApplicationStart(): void {
    this.hasStart = true;
  }

  DBCEventLoggingListenerMetadata(event: EventFields['DBCEventLoggingListenerMetadata']): void {
    const part = (event as { 'Rollover Number'?: number })['Rollover Number'] ?? 0;
    this.isDatabricks = true;
    this.hasStart ||= part === 0;
    this.skipsPart ||= part > this.databricksPart + 1;
    this.databricksPart = part;
  }

  SparkListenerApplicationEnd(): void {
    this.hasEnd = true;
  }

  /** Those that `known` does not explain already. */
  problems(known: readonly LogProblem[], endsInsideLine: boolean): LogProblem[] {
    const ids = new Set(known.map(({ id }) => id));
    const problems: LogProblem[] = [];
    if ((!this.hasStart || this.skipsPart) && !ids.has('log-part-missing')) {
      const message = `The log lacks ${this.hasStart ? 'a part' : 'its start'}. Name its folder, with every part in it.`;
      problems.push({ id: 'log-part-missing', message });
    }
    const endsEarly = endsInsideLine || !(this.hasEnd || this.isDatabricks);
    if (endsEarly && !ids.has('log-cut-short') && !ids.has('log-in-progress')) {
      const message =
        'The log stops early: the application is still running or was killed, or this copy is cut short. ' +
        'Only what it holds is used.';
      problems.push({ id: 'log-cut-short', message });
    }
    return problems;
  }
}
