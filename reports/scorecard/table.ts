import type { PolicyRecord, Score, Scorecard } from '../../advisor/calibration/scorecard.js';
import { counted } from '../../advisor/decide/wording.js';
import { terminalTable } from '../text/terminal-table.js';
import { terminalText } from '../text/terminal-text.js';

export const SCORE_HEADERS = [
  'Mean slowdown',
  'Worst slowdown',
  'Within 10%',
  'Error, first action',
  'Error, later action',
  'In 80% range',
];

export function tenths(share: number | null): string {
  return share === null ? '-' : `${(100 * share).toFixed(1)}%`;
}

export function scoreCells(score: Score): string[] {
  return [
    tenths(score.meanRegret),
    tenths(score.worstRegret),
    `${score.nearBest} of ${score.decisions}`,
    tenths(score.firstPassError),
    tenths(score.laterPassError),
    tenths(score.coverage),
  ];
}

export function basis({ workloads, scenarios, measuredOn, profileName }: Scorecard): string {
  const rates =
    profileName === null
      ? 'Each workload is scored by a cost profile that was fitted without it.'
      : `The cost profile is "${profileName}".`;
  return `${counted(workloads.length, 'workload')} in ${counted(scenarios, 'scenario')}, at 2, 5 and 20 actions, on ${measuredOn}. ${rates} A slowdown is against the best level.`;
}

export function renderScorecardText(scorecard: Scorecard): string {
  const rows = scorecard.policies.map(({ label, score }: PolicyRecord): string[] => [label, ...scoreCells(score)]);
  const table = terminalTable(['Policy', ...SCORE_HEADERS], rows);
  return `${terminalText(basis(scorecard))}\n\n${table}\n`;
}
