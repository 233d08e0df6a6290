import type { Argv, Options } from 'yargs';
import {
  SCORECARD_OUT,
  SCORES_FILE_NAME,
  type ValidateOptions,
  validateAdvisor,
} from '../../app/calibration/validate.js';
import { jsonText } from '../../core/json-text.js';
import { oneOf } from '../../core/parse-values.js';
import { renderScorecardMarkdown } from '../../reports/scorecard/markdown.js';
import { renderScorecardText } from '../../reports/scorecard/table.js';
import { EXIT } from '../support/exit.js';
import { say, showProgress } from '../support/progress.js';
import { valued } from '../support/strict-flags.js';

const SCORING = 'Scoring:';

const VALIDATE_FLAGS = {
  profile: valued(
    SCORING,
    'Score with this cost profile (default: leave each workload out, or with few, the default one)',
  ),
  baseline: valued(SCORING, `An earlier ${SCORES_FILE_NAME}. Exit 1 if the advisor now does worse`),
  out: valued(SCORING, `The folder for scorecard.md, its plot and ${SCORES_FILE_NAME} (default ${SCORECARD_OUT})`),
  format: valued(SCORING, 'What to print: text (default), markdown, or json with every decision'),
} satisfies Record<string, Options>;

export function describeValidate(parser: Argv): Argv {
  return parser
    .positional('results', { type: 'string', describe: 'Results files, or folders that run or calibrate wrote' })
    .options(VALIDATE_FLAGS)
    .epilogue(`Examples:
  storage-bench validate storage-bench-results
  storage-bench validate storage-bench-results --profile storage-bench-calibration`);
}

export async function validate(flags: ValidateOptions & { format?: string }): Promise<void> {
  const format = oneOf(['text', 'markdown', 'json'])(flags.format ?? 'text', '--format');
  const { scorecard, summary, worse, reportPath } = await validateAdvisor({ ...flags, onProgress: showProgress });
  const json = jsonText({ ...summary, policies: scorecard.policies });
  const render = format === 'markdown' ? renderScorecardMarkdown : renderScorecardText;
  process.stdout.write(format === 'json' ? json : render(scorecard));
  say(`Wrote ${reportPath}.`);
  for (const regression of worse) say(`Worse than the baseline. ${regression}`);
  if (worse.length > 0) process.exitCode = EXIT.gateFailed;
}
