import type { Argv, Options } from 'yargs';
import { CALIBRATION_OUT, type CalibrateOptions, calibrateCosts } from '../../app/calibration/calibrate.js';
import { Interrupted } from '../../core/errors.js';
import { PROFILE_FILE_NAME } from '../../core/profile/profile.js';
import { renderProfileText } from '../../reports/profile.js';
import { shellWord } from '../../reports/text/terminal-text.js';
import { interruptibly, say } from '../support/progress.js';
import { valued } from '../support/strict-flags.js';
import { SPARK_FLAGS } from './matrix-flags.js';

const CALIBRATION = 'Calibration:';

export const CALIBRATE_FLAGS = {
  engine: valued(CALIBRATION, 'embedded (default), or spark. Advice for Spark needs a cost profile from Spark'),
  preset: valued(CALIBRATION, 'quick (default), or full, which takes about two hours on Spark'),
  out: valued(CALIBRATION, `The folder for the measurements and ${PROFILE_FILE_NAME} (default ${CALIBRATION_OUT})`),
  output: valued(CALIBRATION, 'Write the cost profile to this file instead'),
  name: valued(CALIBRATION, 'What answers call the cost profile (default: after its file or folder)'),
  resume: { group: CALIBRATION, type: 'boolean', describe: 'Keep what is in --out, and measure only the rest' },
  master: SPARK_FLAGS.master,
  executors: valued(SPARK_FLAGS.master.group as string, 'Executors to measure on (default 1)'),
  'data-dir': SPARK_FLAGS['data-dir'],
  conf: SPARK_FLAGS.conf,
  'install-spark': SPARK_FLAGS['install-spark'],
} satisfies Record<string, Options>;

export function describeCalibrate(parser: Argv): Argv {
  return parser.options(CALIBRATE_FLAGS).epilogue(`Examples:
  storage-bench calibrate --engine spark --install-spark
  storage-bench calibrate --engine spark --master yarn --executors 4 --data-dir hdfs:///tmp --name prod
  advise --rdd-size 10g --recompute-time 90s --profile ${CALIBRATION_OUT}`);
}

export async function calibrate(flags: CalibrateOptions): Promise<void> {
  const { profile, path } = await interruptibly((operation) => calibrateCosts({ ...flags, ...operation })).catch(
    (error: unknown) => {
      if (!(error instanceof Interrupted)) throw error;
      throw new Interrupted('Interrupted. What was measured is saved. To finish, give the same command with --resume.');
    },
  );
  process.stdout.write(renderProfileText(profile));
  say(`Wrote ${path}. Use it with: advise --profile ${shellWord(path)}`);
}
