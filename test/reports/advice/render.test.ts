import { XMLValidator } from 'fast-xml-parser';
import { marked } from 'marked';
import { describe, expect, it } from 'vitest';
import { renderAdviceChart } from '../../../reports/advice/chart.js';
import { renderAdviceMarkdown } from '../../../reports/advice/markdown.js';
import { renderAdviceText } from '../../../reports/advice/text.js';
import { ask, CLUSTER } from '../../advisor/ask.js';

const spilling = ask('60g', CLUSTER);
const withWarning = (message) => ({ ...spilling, warnings: [{ id: 'evictable', message }] });

describe('text', () => {
  it('starts with the level and the code, and fits one screen', () => {
    const lines = renderAdviceText(spilling).trimEnd().split('\n');
    expect(lines[0]).toBe('Use MEMORY_AND_DISK_SER');
    expect(lines[3]).toBe('  rdd.persist(StorageLevel.MEMORY_AND_DISK_SER)');
    expect(lines.length).toBeLessThanOrEqual(35);
  });

  it('wraps to the terminal', () => {
    const lines = renderAdviceText(spilling, { columns: 80 }).split('\n');
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
  });

  it('has escape codes only when asked to be bold', () => {
    expect(renderAdviceText(withWarning('a\u001b[2Jb'))).not.toContain('\u001b');
    expect(renderAdviceText(spilling, { bold: true })).toContain('\u001b[1mUse');
  });

  it('shows the replicated levels for fast recovery', () => {
    expect(renderAdviceText(ask('1g', { ...CLUSTER, fastRecovery: true }))).toMatch(/MEMORY_ONLY_2 +100%.*recommended/);
  });
});

describe('markdown', () => {
  it('leads with the verdict and stands alone', () => {
    const html = marked.parse(renderAdviceMarkdown(spilling));
    expect(html).toMatch(/^<h1>Use MEMORY_AND_DISK_SER<\/h1>\n<pre><code class="language-scala">/);
    expect(html.match(/<table>/g)).toHaveLength(2);
    expect(html).not.toContain('<img');
  });

  it('links a chart whatever its name', () => {
    const html = marked.parse(renderAdviceMarkdown(spilling, { chartFile: 'a (b) #1.svg' }));
    expect(html).toContain('<img src="a%20%28b%29%20%231.svg"');
  });

  it('keeps text as text', () => {
    const html = marked.parse(renderAdviceMarkdown(withWarning('<b>x</b> [a](http://example.com) *y*')));
    expect(html).not.toMatch(/<b>|<a |<em>/);
  });
});

it.each(['rdd', 'dataframe'])('names no level that PySpark lacks, for the %s API', (api) => {
  const advice = ask('60g', { ...CLUSTER, language: 'python', api });
  expect(renderAdviceText(advice) + renderAdviceMarkdown(advice) + renderAdviceChart(advice)).not.toContain('_SER');
});

it('draws a well-formed chart that marks one bar as recommended', () => {
  const svg = renderAdviceChart(spilling);
  expect(XMLValidator.validate(svg)).toBe(true);
  expect(svg.match(/\(recommended\)/g)).toHaveLength(1);
});
