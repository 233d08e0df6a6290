import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { marked } from 'marked';
import { parse } from 'shell-quote';
import { describe, expect, it } from 'vitest';
import { ROOT, start } from '../support/processes.js';
import { projectWithPackage } from '../support/scratch.js';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));

function tokensOf(path, type) {
  const found = [];
  marked.walkTokens(
    marked.lexer(readFileSync(path, 'utf8')),
    (token) => void (token.type === type && found.push(token)),
  );
  return found;
}

function anchorsOf(path) {
  return tokensOf(path, 'heading').map(({ text }) =>
    text
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

describe.each(PAGES)('%s', (page) => {
  const path = join(ROOT, page);

  it('links only to files and headings that exist', () => {
    const broken = [...tokensOf(path, 'link'), ...tokensOf(path, 'image')].flatMap(({ href }) => {
      if (/^[a-z]+:/.test(href)) return [];
      const [file, anchor] = href.split('#');
      const target = file ? join(dirname(path), decodeURIComponent(file)) : path;
      return existsSync(target) && (anchor === undefined || anchorsOf(target).includes(anchor)) ? [] : [href];
    });
    expect(broken).toEqual([]);
  });

  it('names only source files that exist', () => {
    const named = tokensOf(path, 'codespan').filter(({ text }) =>
      /^(core|readers|harness|advisor|reports|app|cli|workloads|test)\/[\w./-]+$/.test(text),
    );
    expect(named.map(({ text }) => text).filter((file) => !existsSync(join(ROOT, file)))).toEqual([]);
  });
});

const EXAMPLES = PAGES.flatMap((page) =>
  tokensOf(join(ROOT, page), 'code')
    .filter(({ lang, text }) => lang === 'console' && /^\$ (npx )?advise /.test(text))
    .map(({ text }) => [page, ...text.replaceAll('\\\n', '').split(/\n(.*)/s, 2)]),
);

it.each(EXAMPLES)('in %s, %s prints what the page shows', async (_, command, shown) => {
  const words = parse(command.replace(/^\$ (npx )?advise /, ''));
  const { status, stdout } = await start(process.execPath, [join(ROOT, 'dist/bin/advise.js'), ...words], {
    cwd: projectWithPackage(),
  }).ended;
  expect(status).toBe(0);
  for (const part of shown.split(/^\.\.\.$/m)) expect(stdout).toContain(part.trim());
});

it('the table of pages in the README lists every page', () => {
  const linked = tokensOf(join(ROOT, 'README.md'), 'link').map(({ href }) => href);
  expect(PAGES.filter((page) => /^docs\/[^/]+$/.test(page) && !linked.includes(page))).toEqual([]);
});
