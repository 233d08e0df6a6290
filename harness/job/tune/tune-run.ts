import { z } from 'zod';
import type { CachePlan } from '../../../core/spark/cache-plan.js';
import { planSchema } from '../../../readers/plan.js';

export const TRIAL_STATUSES = ['ok', 'out-of-memory', 'timeout', 'failed', 'not-applied', 'changed-output'] as const;
export type TrialStatus = (typeof TRIAL_STATUSES)[number];

const figure = z.number().min(0).nullable();

export const tuneRunSchema = z.object({
  purpose: z.enum(['profile', 'search', 'verify', 'restore']),
  round: z.number().optional().describe('For a verifying run: 0 for the first plan that was verified, 1 for the next.'),
  runsAllowed: z.number().optional().describe('For a verifying run: the budget under which it was made.'),
  plan: planSchema,
  status: z.enum(TRIAL_STATUSES),
  error: z.string().nullable(),
  seconds: figure.describe('From the start of the first task to the end of the last job.'),
  commandSeconds: z.number().min(0).describe('The whole spark-submit command.'),
  checkSeconds: z
    .number()
    .min(0)
    .optional()
    .describe('The part of it after the job, in which the caches were checked.'),
  taskSeconds: figure.describe('The run time of all tasks together.'),
  cpuSeconds: figure.describe('The CPU time and GC pauses of all tasks together, without Python workers.'),
  outputRecords: figure,
  failedJobs: z.number().optional().describe('Spark jobs that failed although the command succeeded.'),
});

/** One run of the user's job. */
export type TuneRun = Omit<z.infer<typeof tuneRunSchema>, 'plan'> & { readonly plan: CachePlan };

export interface RunRequest extends Pick<TuneRun, 'purpose' | 'plan' | 'round' | 'runsAllowed'> {
  /** Past this the run is clearly slower than the best so far, and is stopped. */
  readonly stopAfterSeconds?: number;
}
