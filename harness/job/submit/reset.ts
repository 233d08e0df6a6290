import { parse } from 'shell-quote';
import { InputError } from '../../../core/errors.js';

const USE_A_SHELL = `Put it into a script, or write --reset "sh -c '...'".`;

/** The commands of --reset, each as its words. Several may be joined by &&. Errors quote none, since any may be a secret. */
export function parseReset(text: string, env: NodeJS.ProcessEnv): string[][] {
  const commands: string[][] = [[]];
  const variable = (name: string): string => {
    // An empty value could turn "rm -r $OUT/" into something else.
    if (env[name]) return env[name];
    throw new InputError(`--reset uses a variable that is not set, or a command within $( ). ${USE_A_SHELL}`);
  };
  for (const word of parse(text, variable)) {
    if (typeof word === 'object' && 'op' in word && word.op === '&&') commands.push([]);
    else if (typeof word === 'string' && !/^~|`/.test(word)) commands.at(-1)?.push(word);
    else
      throw new InputError(
        `--reset runs without a shell, so it takes no pattern, pipe, redirection, ; or ~. ${USE_A_SHELL}`,
      );
  }
  if (commands.some(({ length }) => length === 0))
    throw new InputError('--reset needs a command, such as --reset "rm -r output".');
  return commands;
}
