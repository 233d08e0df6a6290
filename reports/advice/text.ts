import type { Advice } from '../../advisor/decide/advice.js';
import { counted } from '../../advisor/decide/wording.js';
import type { Source } from '../../advisor/inputs/sourced.js';
import { joinSections, layoutFor, type TextStyle } from '../text/labelled-text.js';
import type { Alignment } from '../text/markdown.js';
import { terminalTable } from '../text/terminal-table.js';
import {
  advisedRow,
  confFlags,
  documentedChoice,
  hasLevels,
  hasTimes,
  isRecommended,
  otherWarnings,
  profileSentence,
  rangeCell,
  remark,
  rivalLevels,
  SHARE_HEADERS,
  savingSentence,
  shareCells,
  sharesCaption,
  timeCell,
  verdict,
} from './phrases.js';

export type { TextStyle };

/** The width of the table with times in it. */
const WIDE_COLUMNS = 96;

function figureList(advice: Advice, wanted: Source): string[] {
  const figures = advice.figures.filter(({ source }) => source === wanted);
  return figures.map(({ name, value }, index) => `${name} ${value}${index < figures.length - 1 ? ',' : ''}`);
}

function sharesTable(advice: Advice): string[] {
  const rows = rivalLevels(advice).map((outcome) => [
    outcome.localName ?? outcome.level,
    ...shareCells(outcome),
    remark(outcome, advice),
  ]);
  const table = terminalTable(['Level', ...SHARE_HEADERS, ''], rows, ['left', 'right', 'right', 'right', 'left']);
  return [`${sharesCaption(advice)}:`, ...table.split('\n')];
}

function timesTable(advice: Advice, isWide: boolean): string[] {
  const fitted = <Cell>(cells: Cell[]): Cell[] => (isWide ? cells : cells.toSpliced(3, 2));
  const advised = advisedRow(advice);
  const rows = rivalLevels(advice).map((outcome) =>
    fitted([
      `${outcome.localName ?? outcome.level}${advised === undefined && isRecommended(outcome, advice) ? ' *' : ''}`,
      ...shareCells(outcome).slice(0, 2),
      ...[outcome.firstPassSeconds, outcome.reusePassSeconds, outcome.predictedSeconds].map(timeCell),
      outcome.unavailableReason ?? rangeCell(outcome),
    ]),
  );
  if (advised !== undefined) {
    const [name, times] = advised;
    const cells = [times.firstPassSeconds, times.reusePassSeconds, times.predictedSeconds].map(timeCell);
    rows.push(fitted([`${name} *`, '', '', ...cells, rangeCell(times)]));
  }
  const header = fitted(['Level', 'Memory', 'Disk', 'First', 'Later', 'Total', '80% range']);
  const table = terminalTable(
    header,
    rows,
    fitted<Alignment>(['left', 'right', 'right', 'right', 'right', 'right', 'left']),
  );
  return [`With your present settings and ${counted(advice.partitions, 'partition')}:`, ...table.split('\n')];
}

/** The answer on one screen: the change, the saving and the reason, then the levels, and what it rests on. */
export function renderAdviceText(advice: Advice, style: TextStyle = {}): string {
  const { strong, labelled, flowed, prose } = layoutFor(style);
  const saving = savingSentence(advice);
  const isWide = (style.columns ?? WIDE_COLUMNS) >= WIDE_COLUMNS;
  const table = hasTimes(advice) ? timesTable(advice, isWide) : sharesTable(advice);
  const rules = `${documentedChoice(advice)}, by Spark's documented rules.`;
  const sections = [
    [strong(verdict(advice))],
    advice.recommendation.code.split('\n').map((line) => `  ${line}`),
    [
      ...labelled('Submit', confFlags(advice)),
      ...labelled('Saves', saving === '' ? [] : prose(saving)),
      ...labelled('Why', prose(advice.recommendation.reason)),
      ...labelled('Rules', hasLevels(advice) ? prose(rules) : []),
      ...otherWarnings(advice).flatMap((message) => labelled('Warning', prose(message))),
      ...labelled('What if', advice.whatIf.flatMap(prose)),
    ],
    labelled('Levels', hasLevels(advice) ? table : []),
    [
      ...labelled('Given', flowed(figureList(advice, 'given'))),
      ...labelled('Measured', flowed(figureList(advice, 'measured'))),
      ...labelled('Assumed', flowed(figureList(advice, 'assumed'))),
      ...labelled('Rates', prose(profileSentence(advice))),
    ],
  ];
  return joinSections(sections);
}
