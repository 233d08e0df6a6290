import { terminalTable } from '../../text/terminal-table.js';
import { terminalText } from '../../text/terminal-text.js';
import { fewSamplesNotice } from '../wording/alerts.js';
import type { SweepAnalysis } from './analysis.js';
import { rankingTable, unrankedTable } from './tables.js';
import { sweepAlerts, verdictOf } from './verdict.js';

function lines(texts: readonly string[]): string {
  return texts.map(terminalText).join('\n');
}

/** The verdict, the line to paste and the ranking, for a terminal. */
export function renderSweepSummary(analysis: SweepAnalysis): string {
  const { sentences, code } = verdictOf(analysis);
  const { header, rows } = rankingTable(analysis);
  const unranked = unrankedTable(analysis).rows.map(([label, result, cause]) => `${label}: ${result}. ${cause}`.trim());
  const warnings = analysis.results.runs.flatMap((run) => (run.status === 'ok' ? run.warnings : []));
  const parts = [
    lines(sweepAlerts(analysis).map(({ headline, detail }) => `${headline} ${detail}`)),
    lines(sentences),
    code?.replace(/^/gm, '    '),
    rows.length > 0 && terminalTable(header, rows),
    lines(unranked),
    lines([...new Set(warnings)]),
    code !== null && fewSamplesNotice([analysis.workload]),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
