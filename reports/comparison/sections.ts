import type { Comparison, MetricCheck, RunComparison, Verdict } from '../../harness/measure/compare/comparison.js';
import type { Alignment } from '../text/markdown.js';
import { namesThenFigures } from '../text/markdown.js';
import { checkRuns, VERDICT_TITLES } from './wording.js';

/** These keep a comment on a pull request readable, and far below GitHub's 65,536 characters. */
const MAX_FINDINGS = 15;
const MAX_ROWS = 25;
const MAX_TEXT_CHARACTERS = 160;

/** Everything with one verdict, as plain text that each format escapes in its own way. */
export interface Section {
  verdict: Verdict | 'new';
  title: string;
  /** Sentences about whole cases. */
  findings: string[];
  header: string[];
  alignments: Alignment[];
  rows: string[][];
  /** Says how much was left out, if anything. */
  remainder: string | null;
}

export function sectionsOf({ cases }: Comparison): Section[] {
  return (Object.keys(VERDICT_TITLES) as Section['verdict'][])
    .map((verdict) => sectionOf(cases, verdict))
    .filter(({ findings, rows }) => findings.length + rows.length > 0);
}

function sectionOf(cases: RunComparison[], verdict: Section['verdict']): Section {
  const findings = cases.flatMap(({ name, finding }) =>
    finding?.verdict === verdict ? [`${clip(name)}: ${clip(finding.message)}`] : [],
  );
  const checks = cases
    .flatMap((compared) => shownChecks(compared, verdict).map((check) => ({ name: compared.name, check })))
    .sort((a, b) => relativeSize(b.check) - relativeSize(a.check));
  const showsNeeded = verdict === 'inconclusive';
  const header = ['Case', 'Metric', 'Base', 'Head', 'Change', 'Allowed', ...(showsNeeded ? ['Samples needed'] : [])];
  const rows = checks.slice(0, MAX_ROWS).map(({ name, check }) => {
    const { label, base, head, change, allowed, needed } = checkRuns(check);
    return [clip(name), label, base, head, change, allowed, ...(showsNeeded ? [needed] : [])];
  });
  const omitted = Math.max(0, findings.length - MAX_FINDINGS) + checks.length - rows.length;
  return {
    verdict,
    title: VERDICT_TITLES[verdict],
    findings: findings.slice(0, MAX_FINDINGS),
    header,
    alignments: namesThenFigures(header, 2),
    rows,
    remainder: omitted > 0 ? `And ${omitted} more; --format json lists all.` : null,
  };
}

/** An unchanged case shows its total time alone. */
function shownChecks(compared: RunComparison, verdict: Section['verdict']): MetricCheck[] {
  if (verdict !== 'unchanged') return compared.checks.filter((check) => check.verdict === verdict);
  if (compared.verdict !== 'unchanged') return [];
  return compared.checks.filter(({ metric }) => metric === 'totalMs');
}

/** From 0 to 1, and defined where one side is zero. */
function relativeSize({ base, change }: MetricCheck): number {
  return change ? Math.abs(change) / (base + Math.abs(change)) : 0;
}

/** Cuts the middle, since names differ at their end. */
function clip(text: string): string {
  const characters = [...text.replace(/\s*\n\s*/g, ' ')];
  if (characters.length <= MAX_TEXT_CHARACTERS) return characters.join('');
  const kept = MAX_TEXT_CHARACTERS / 2;
  return `${characters.slice(0, kept).join('')}…${characters.slice(-kept).join('')}`;
}
