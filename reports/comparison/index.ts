import { jsonText } from '../../core/json-text.js';
import type { Comparison } from '../../harness/measure/compare/comparison.js';
import { blocks, bullets, folded } from '../text/blocks.js';
import { markdownTable, markdownText } from '../text/markdown.js';
import { terminalTable } from '../text/terminal-table.js';
import { terminalText } from '../text/terminal-text.js';
import { bencherMetrics, githubBenchmarkEntries } from './history.js';
import { comparisonJunit } from './junit.js';
import { type Section, sectionsOf } from './sections.js';
import { headline, method, summary } from './wording.js';

/** For a pull request: the verdict and what caused it are in view, and the rest is folded away. */
function comparisonMarkdown(comparison: Comparison): string {
  const isInView = ({ verdict }: Section): boolean => verdict === comparison.verdict && verdict !== 'unchanged';
  const parts = [
    `## ${headline(comparison)}`,
    summary(comparison),
    ...comparison.notes.map((note: string): string => `> ${markdownText(note)}`),
    ...sectionsOf(comparison).map((section: Section): string =>
      isInView(section) ? sectionBody(section) : folded(section.title, sectionBody(section)),
    ),
    folded('Method', method(comparison)),
  ];
  return `${blocks(...parts)}\n`;
}

function sectionBody({ findings, header, rows, alignments, remainder }: Section): string {
  const cells = rows.map(([name = '', ...figures]: string[]): string[] => [markdownText(name), ...figures]);
  const list = bullets(findings.map((finding) => markdownText(finding.trimStart())));
  return blocks(list, rows.length > 0 && markdownTable(header, cells, alignments), remainder);
}

function comparisonText(comparison: Comparison): string {
  const blocks = [
    `${headline(comparison)}\n${summary(comparison)}`,
    ...comparison.notes.map((note: string): string => `Note: ${terminalText(note)}`),
    ...sectionsOf(comparison).map(sectionText),
    method(comparison),
  ];
  return `${blocks.join('\n\n')}\n`;
}

function sectionText({ title, findings, header, rows, alignments, remainder }: Section): string {
  const lines = [
    ...findings.map(terminalText),
    ...(rows.length > 0 ? terminalTable(header, rows, alignments).split('\n') : []),
    ...(remainder === null ? [] : [remainder]),
  ];
  return [title, ...lines].join('\n  ');
}

export const COMPARISON_FORMATS = ['text', 'markdown', 'json', 'junit', 'github-benchmark', 'bencher'] as const;
export type ComparisonFormat = (typeof COMPARISON_FORMATS)[number];

const RENDERERS: Record<ComparisonFormat, (comparison: Comparison, strict: boolean) => string> = {
  text: comparisonText,
  markdown: comparisonMarkdown,
  json: jsonText,
  junit: comparisonJunit,
  'github-benchmark': (comparison: Comparison): string => jsonText(githubBenchmarkEntries(comparison)),
  bencher: (comparison: Comparison): string => jsonText(bencherMetrics(comparison)),
};

export function renderComparison(comparison: Comparison, format: ComparisonFormat, strict: boolean = false): string {
  return RENDERERS[format](comparison, strict);
}
