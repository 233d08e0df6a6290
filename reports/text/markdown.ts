import { terminalText } from './terminal-text.js';

export type Alignment = 'left' | 'right';

export function namesThenFigures(header: readonly string[], nameColumns: number = 1): Alignment[] {
  return header.map((_, column) => (column < nameColumns ? 'left' : 'right'));
}

/** A user's text that stays text in markdown: no emphasis, link, mention, HTML or table cell break. */
export function markdownText(text: string): string {
  return (
    terminalText(text)
      .replace(/[\\`*[\]<>|~&$!#]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, '\\$&')
      .replace(/^(\s*)([-+=])/, '$1\\$2')
      .replace(/^(\s*\d+)([.)])(?=\s)/, '$1\\$2')
      // GitHub links addresses and mentions even when escaped; a word joiner breaks them unseen.
      .replace(/@|:(?=\/\/)|\bwww(?=\.)/gi, '$&&#8288;')
  );
}

/** Cells are markdown already: pass users' text through `markdownText` first. */
export function markdownTable(header: string[], rows: string[][], alignments = namesThenFigures(header)): string {
  const rule = header.map((_: string, column: number): string => (alignments[column] === 'right' ? '---:' : '---'));
  return [header, rule, ...rows].map((cells: string[]): string => `| ${cells.join(' | ')} |`).join('\n');
}

const FLAG_OR_SETTING = /(--[a-z][a-z-]*(?: \d+[gm]\b)?|-XX:\+\w+|\bspark(?:\.\w+)+(?:=\w+(?:\.\d+)?)?)/;

/** Flags and settings become code, so that they can be copied. */
export function prose(text: string): string {
  return text
    .split(FLAG_OR_SETTING)
    .map((part: string, index: number): string => (index % 2 === 1 ? `\`${part}\`` : markdownText(part)))
    .join('');
}

export function fenced(language: string, code: string): string {
  return `\`\`\`${language}\n${code}\n\`\`\``;
}

export function listSection(title: string, items: readonly string[]): string[] {
  return items.length === 0 ? [] : [`## ${title}`, items.map((item: string): string => `- ${prose(item)}`).join('\n')];
}

/** `caption` is the project's own text. */
export function image(caption: string, file: string): string {
  const target = encodeURIComponent(file.toWellFormed()).replaceAll('(', '%28').replaceAll(')', '%29');
  return `![${caption}](${target})`;
}
