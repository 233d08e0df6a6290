import { type ProcessRequest, runProcess } from './run-process.js';

export interface ToolResult {
  succeeded: boolean;
  output: string;
  errorOutput: string;
}

/** Runs a program, and keeps all of its output. */
export async function runTool(
  words: readonly string[],
  options: Pick<ProcessRequest, 'cwd' | 'env' | 'signal'> = {},
): Promise<ToolResult> {
  const seen = { stdout: '', stderr: '' };
  const onOutput: ProcessRequest['onOutput'] = (text, stream) => {
    seen[stream] += text;
  };
  const { ending } = await runProcess({ ...options, words, onOutput });
  return { succeeded: ending === 0, output: seen.stdout, errorOutput: seen.stderr };
}

export function lastLines({ output, errorOutput }: ToolResult, count: number = 12): string {
  return `${output}\n${errorOutput}`.trim().split('\n').slice(-count).join('\n');
}
