export interface LogProblem {
  readonly id:
    | 'log-in-progress'
    | 'log-cut-short'
    | 'log-part-missing'
    | 'log-lines-skipped'
    | 'log-repeated'
    | 'log-other-application';
  readonly message: string;
}

/** Whether the application's own events are all there. What was left out beside them takes nothing away. */
export function isIntact(problems: readonly LogProblem[]): boolean {
  return problems.every(({ id }) => id === 'log-repeated' || id === 'log-other-application');
}

/** The log of one application. One from standard input or a pipe can be opened only once. */
export interface LogSource {
  /** For people. It never holds a token or the credentials of a URL. */
  readonly name: string;
  /** The plain UTF-8 bytes of all parts, in order. */
  open(report: (problem: LogProblem) => void): AsyncIterable<Buffer>;
}
