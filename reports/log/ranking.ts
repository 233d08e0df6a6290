import { counted, formatSeconds, percent, predictedTime } from '../../advisor/decide/wording.js';
import type { LogAdvice, LogWarning } from '../../advisor/log/findings/log-advice.js';
import { type Alignment, listSection, markdownTable, markdownText } from '../text/markdown.js';
import { terminalTable } from '../text/terminal-table.js';
import { terminalText } from '../text/terminal-text.js';
import { confirmedFindings, isEmptyLog, savingShare, worthMeasuring } from './phrases.js';

/** The advice for a folder of applications. */
export interface LogRanking {
  readonly schemaVersion: number;
  /** The largest saving first. */
  readonly applications: readonly (LogAdvice & { readonly log: string })[];
  /** One for each log that could not be read. */
  readonly warnings: readonly LogWarning[];
}

const HEADERS = ['Saving', 'Share', 'Run', 'Largest finding', 'Application', 'Log'];
const ALIGNMENTS: Alignment[] = ['right', 'right', 'right', 'left', 'left', 'left'];
const MOST_TEXT_ROWS = 25;
const MOST_TEXT_WARNINGS = 5;
const MOST_NAME_LENGTH = 30;
const NEXT_STEP = 'Name one log with --event-log for its findings.';

function row(advice: LogRanking['applications'][number]): string[] {
  const { application, savingSeconds, log } = advice;
  const [finding] = confirmedFindings(advice);
  const otherwise = isEmptyLog(advice)
    ? 'no finished work'
    : worthMeasuring(advice).length > 0
      ? 'worth measuring'
      : 'nothing to change';
  return [
    finding ? predictedTime(savingSeconds) : '-',
    finding ? percent(savingShare(advice)) : '-',
    formatSeconds(application.runSeconds),
    `${finding?.kind ?? otherwise}${application.complete ? '' : ' (partial log)'}`,
    [...(application.name ?? '')].slice(0, MOST_NAME_LENGTH).join(''),
    log,
  ];
}

function title({ applications }: LogRanking): string {
  return `${counted(applications.length, 'application')}, by their confirmed saving`;
}

export function renderRankingText(ranking: LogRanking): string {
  const { applications, warnings } = ranking;
  const hidden = applications.length - MOST_TEXT_ROWS;
  const lines = [
    title(ranking),
    '',
    terminalTable(HEADERS, applications.slice(0, MOST_TEXT_ROWS).map(row), ALIGNMENTS),
    ...(hidden > 0 ? [`and ${hidden} more: see --format markdown`] : []),
    '',
    ...warnings.slice(0, MOST_TEXT_WARNINGS).map(({ message }) => `Warning: ${terminalText(message)}`),
    ...(warnings.length > MOST_TEXT_WARNINGS ? [`${warnings.length} logs could not be read in all.`] : []),
    NEXT_STEP,
  ];
  return `${lines.join('\n')}\n`;
}

export function renderRankingMarkdown(ranking: LogRanking): string {
  const rows = ranking.applications.map((advice) => row(advice).map(markdownText));
  const warnings = listSection(
    'Warnings',
    ranking.warnings.map(({ message }) => message),
  );
  return `${[`# ${title(ranking)}`, markdownTable(HEADERS, rows, ALIGNMENTS), ...warnings].join('\n\n')}\n`;
}
