import { createInterface } from 'node:readline/promises';
import type { Confirm } from '../../app/job/open-job.js';
import { InputError } from '../../core/errors.js';

const QUESTIONS = {
  start: 'Go on?',
  'repeat-writes': 'Run the job again, although each run adds to or changes its output?',
};

/** Ctrl-C and Ctrl-D are refusals. */
async function agrees(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await new Promise<string>((resolve) => {
    const refuse = (): void => resolve('');
    terminal.on('close', refuse).question(`${question} [y/N] `).then(resolve, refuse);
  });
  terminal.close();
  return /^y(?:es)?$/i.test(answer.trim());
}

/** --yes agrees to start, and to nothing that only the first run shows. */
export function confirmInTerminal(yes: boolean = false): Confirm {
  return async (step) => {
    if (yes) return step === 'start';
    if (!process.stdin.isTTY)
      throw new InputError('Nothing was run: there is no terminal to ask in. Add --yes to agree.');
    return agrees(QUESTIONS[step]);
  };
}
