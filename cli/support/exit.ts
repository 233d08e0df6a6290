import { explainFailure } from '../../app/files/output.js';
import { protectJobInputs } from '../../app/files/protect-inputs.js';
import { terminalText } from '../../reports/text/terminal-text.js';

export const EXIT = { success: 0, gateFailed: 1, badInput: 2, unfinished: 3 } as const;

function report(name: string, error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  process.stderr.write(`${name}: ${message.split('\n').map(terminalText).join('\n')}\n`);
  // By name, since the bundle of `advise` and the modules that it loads late each have the class.
  process.exitCode = (error as Error | undefined)?.name === 'InputError' ? EXIT.badInput : EXIT.unfinished;
}

/** Runs a command, and turns whatever it throws into a message and an exit code. */
export async function runCommand(name: string, main: () => Promise<void>): Promise<void> {
  process.stdout.on('error', (error: NodeJS.ErrnoException): void => {
    // A reader such as `head` has seen enough.
    if (error.code === 'EPIPE') return;
    report(name, explainFailure(error, 'to standard output'));
    // The command goes on to save its files, and may set an exit code of its own.
    process.once('exit', (): void => {
      process.exitCode = EXIT.unfinished;
    });
  });
  // Progress that cannot be shown must not stop the work.
  process.stderr.on('error', (): void => {});
  try {
    protectJobInputs(process.argv.slice(2));
    await main();
  } catch (error) {
    report(name, explainFailure(error));
  }
}
