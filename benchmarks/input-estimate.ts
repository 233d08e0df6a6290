import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { median } from 'simple-statistics';
import { formatBytes } from '../core/units.js';
import { chooseFormat } from '../readers/data-files/formats/input-format.js';
import { sampleInput } from '../readers/data-files/sample-input.js';
import { DEVELOPMENT_FILES } from './input-estimate/development-files.js';
import { type Generated, writeGenerated } from './input-estimate/generate.js';
import { HELD_OUT_FILES } from './input-estimate/held-out-files.js';
import { isSize, type Score, scoreFile, TARGET_ERROR } from './input-estimate/score.js';
import { type BenchFile, measureOnSpark, type Truths } from './input-estimate/truth.js';

/*
 * Has Spark cache files in every form, and scores the estimate of `advise --input` against what it stored.
 *
 *   FILE...       your own files: clean UTF-8, with one record a line and a header above a table
 *   --set NAME    generated files: development, or held-out (the default without a FILE)
 *   --keep DIR    keeps the files and Spark's figures there, and uses the figures again
 *   --out FILE    where the scores go, as JSON
 */

const SETS: Record<string, Generated[]> = { development: DEVELOPMENT_FILES, 'held-out': HELD_OUT_FILES };

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    set: { type: 'string' },
    keep: { type: 'string' },
    out: { type: 'string', default: 'input-estimate.json' },
  },
});

function givenFile(path: string): BenchFile {
  const format = /\.parquet\/?$/i.test(path) ? 'parquet' : chooseFormat({ path }, () => {});
  return { name: basename(path), path: resolve(path), format };
}

async function truthsOf(files: BenchFile[], folder: string): Promise<Truths> {
  const path = join(folder, 'truths.json');
  const kept: Truths | undefined = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
  const missing = files.filter(({ name }) => kept?.files[name] === undefined);
  if (kept !== undefined && missing.length === 0) return kept;
  const measured = await measureOnSpark(missing, folder);
  const truths = { ...measured, files: { ...kept?.files, ...measured.files } };
  writeFileSync(path, JSON.stringify(truths, null, 1));
  return truths;
}

function line(score: Score): string {
  const show = isSize(score) ? formatBytes : String;
  const mark = Math.abs(score.error) > TARGET_ERROR ? '  MISS' : score.inRange ? '' : '  outside the range';
  const figures = [show(score.estimate), show(score.spark), `${(100 * score.error).toFixed(1)}%`];
  return `  ${score.form.padEnd(8)}${score.figure.padEnd(11)}${figures.map((text) => text.padStart(11)).join('')}${mark}`;
}

async function run(folder: string): Promise<boolean> {
  const set = flags.set ?? (positionals.length === 0 ? 'held-out' : undefined);
  const generated = set === undefined ? [] : SETS[set];
  if (generated === undefined) throw new Error(`--set takes ${Object.keys(SETS).join(' or ')}.`);
  const files = [...generated.map((file) => writeGenerated(file, folder)), ...positionals.map(givenFile)];
  const { sparkVersion, javaVersion, files: truths } = await truthsOf(files, folder);
  const scores: Score[] = [];
  const inputs: object[] = [];
  for (const { name, path } of files) {
    const sample = await sampleInput({ path });
    const found = await scoreFile(sample, truths[name] as Truths['files'][string], javaVersion);
    console.log(`${name} (${formatBytes(sample.fileBytes)}): estimate, Spark, error\n${found.map(line).join('\n')}`);
    inputs.push({ name, fileBytes: sample.fileBytes, notes: sample.notes });
    scores.push(...found);
  }
  const sizes = scores.filter(isSize);
  const errors = sizes.map(({ error }) => Math.abs(error));
  const summary = {
    sizes: sizes.length,
    withinTarget: errors.filter((error) => error <= TARGET_ERROR).length,
    inRange: sizes.filter(({ inRange }) => inRange).length,
    medianError: median(errors),
    worstError: Math.max(...errors),
  };
  console.log(summary);
  const result = {
    sparkVersion,
    javaVersion,
    nodeVersion: process.version,
    targetError: TARGET_ERROR,
    summary,
    inputs,
    scores,
  };
  writeFileSync(flags.out, `${JSON.stringify(result, null, 1)}\n`);
  return summary.withinTarget === summary.sizes;
}

const folder = resolve(flags.keep ?? mkdtempSync(join(tmpdir(), 'input-estimate-')));
mkdirSync(folder, { recursive: true });
try {
  process.exitCode = (await run(folder)) ? 0 : 1;
} finally {
  if (flags.keep === undefined) rmSync(folder, { recursive: true, force: true });
}
