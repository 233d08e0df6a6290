import type { Argv, Options } from 'yargs';
import { DEFAULT_OUT } from '../../app/measure/save-run.js';
import { valued } from '../support/strict-flags.js';
import { SWEEP_FLAGS } from './sweep-flags.js';

const TUNING = 'The tuning:';
export const DEFAULT_RUNS = 10;

export const TUNE_FLAGS = {
  runs: valued(TUNING, `The most runs of the job (default ${DEFAULT_RUNS}). 1 only predicts, and 5 or more can verify`),
  timeout: { ...SWEEP_FLAGS.timeout, group: TUNING },
  yes: { ...SWEEP_FLAGS.yes, group: TUNING },
  out: valued(TUNING, `The folder for tune.json, plan.json, report.md and the event log (default ${DEFAULT_OUT})`),
  resume: { group: TUNING, type: 'boolean', describe: 'Finish the tuning that is in --out. Give the same command' },
  language: SWEEP_FLAGS.language,
  'event-log-dir': SWEEP_FLAGS['event-log-dir'],
} satisfies Record<string, Options>;

export type TuneFlags = Partial<
  Record<'runs' | 'timeout' | 'out' | 'language' | 'event-log-dir', string> & Record<'yes' | 'resume', boolean>
>;

export function describeTune(parser: Argv): Argv {
  return parser
    .usage(`Usage: storage-bench tune [flags] -- spark-submit ...

Runs your unchanged job several times, side effects included, to find and verify the best level for each of its caches.`)
    .options(TUNE_FLAGS)
    .epilogue(`Examples:
  storage-bench tune -- spark-submit --master yarn etl.py
  storage-bench tune --runs 1 --yes -- spark-submit --class com.example.Etl etl.jar`);
}
