import { appendFile } from 'node:fs/promises';
import { saveOutput } from '../../app/files/output.js';
import { type Comparison, passesGate } from '../../app/measure/compare.js';
import { type ComparisonFormat, renderComparison } from '../../reports/comparison/index.js';
import { terminalText } from '../../reports/text/terminal-text.js';
import { EXIT } from '../support/exit.js';

export interface ComparisonOutput {
  format: ComparisonFormat;
  /** A file for `format`. The terminal then gets the text form, so that a CI log still says why a job failed. */
  output?: string;
  /** Whether an inconclusive comparison fails too. */
  strict: boolean;
}

/** Prints or writes a comparison, and returns the exit code. */
export async function writeComparison(comparison: Comparison, options: ComparisonOutput): Promise<number> {
  const { format, output, strict } = options;
  process.stdout.write(renderComparison(comparison, output === undefined ? format : 'text', strict));
  await appendStepSummary(comparison);
  if (output !== undefined) await saveOutput(output, renderComparison(comparison, format, strict));
  return passesGate(comparison, strict) ? EXIT.success : EXIT.gateFailed;
}

async function appendStepSummary(comparison: Comparison): Promise<void> {
  const path = process.env.GITHUB_STEP_SUMMARY;
  if (!path) return;
  try {
    await appendFile(path, `\n${renderComparison(comparison, 'markdown')}`);
  } catch (error) {
    // A container often inherits the variable without the file. That must not change the verdict.
    process.stderr.write(`Cannot append to GITHUB_STEP_SUMMARY: ${terminalText((error as Error).message)}\n`);
  }
}
