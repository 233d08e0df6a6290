import { markdownTable, markdownText, namesThenFigures } from './markdown.js';
import { xmlText } from './xml.js';

type Part = string | null | false;

/** Joins blocks of markdown, without those that have nothing to say. */
export function blocks(...parts: Part[]): string {
  return parts.filter(Boolean).join('\n\n');
}

/** A heading is left out with its content. */
export function section(heading: string, ...parts: Part[]): string {
  const body = blocks(...parts);
  return body && blocks(heading, body);
}

/** The summary is plain text. It is read as HTML, where markdown's escapes do nothing. */
export function folded(summary: string, ...parts: Part[]): string {
  const body = blocks(...parts);
  const text = xmlText(summary).replaceAll('@', '@&#8288;');
  return body && blocks(`<details><summary>${text}</summary>`, body, '</details>');
}

export function bullets(items: readonly string[]): string {
  return items.map((item: string): string => `- ${item}`).join('\n');
}

/** Cells are plain text, and are escaped here. Columns after the first `nameColumns` hold figures. */
export function textTable(header: string[], rows: string[][], nameColumns: number = 1): string {
  if (rows.length === 0) return '';
  const escaped = rows.map((cells) => cells.map(markdownText));
  return markdownTable(header, escaped, namesThenFigures(header, nameColumns));
}
