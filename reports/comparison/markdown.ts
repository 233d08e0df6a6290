import type { Comparison } from '../../harness/measure/compare/comparison.js';
import { blocks, bullets, folded } from '../text/blocks.js';
import { markdownTable, markdownText } from '../text/markdown.js';
import { type Section, sectionsOf } from './sections.js';
import { headline, method, summary } from './wording.js';

/** For a pull request: the verdict and what caused it are in view, and the rest is folded away. */
export function comparisonMarkdown(comparison: Comparison): string {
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
