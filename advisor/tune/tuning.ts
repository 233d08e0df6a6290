import { z } from 'zod';
import { APIS, LANGUAGES } from '../../core/spark/api.js';
import { HAZARDS } from '../../core/spark/hazards.js';
import { LEVEL_NAMES } from '../../core/spark/storage-level.js';
import { TRIAL_STATUSES, tuneRunSchema } from '../../harness/job/tune/tune-run.js';
import { planSchema } from '../../readers/plan.js';

export const TUNING_SCHEMA_VERSION = 1;

const level = z.enum(LEVEL_NAMES);
const figure = z.number().nullable();

function taskTime(what: string): typeof figure {
  return figure.describe(`Task seconds ${what}. Null where not measured.`);
}

const siteSchema = z.object({
  id: z.string(),
  api: z.enum(APIS),
  library: z.string().nullable(),
  level: level.nullable().describe('As written. Null for a level without a name, or where the line uses several.'),
  datasets: z.number(),
  names: z.array(z.string()).describe('Its tables, paths or named RDDs, largest first.'),
  sizeBytes: figure.describe('All its datasets, as its level stores them.'),
  objectBytes: figure,
  serializedBytes: figure,
  reuses: z.number().describe('How often a partition was read again, on average.'),
  hits: z.number().describe('Partitions that were read from the cache.'),
  diskHits: z.number(),
  misses: z.number().describe('Partitions that were computed again.'),
  computeSeconds: taskTime('to compute its datasets'),
  storeSeconds: taskTime('to write them to the cache'),
  readSeconds: taskTime('to read them back'),
  gcSeconds: taskTime('of GC pauses during those three'),
  columns: z.object({ cached: z.array(z.string()), read: z.array(z.array(z.string())) }).nullable(),
  hazards: z.array(z.enum(HAZARDS)).describe('Why it is tried only at levels that never recompute.'),
  timeline: z.array(z.tuple([z.number(), z.number()])).describe('Cached bytes, as [seconds, bytes].'),
});

const changeSchema = z.object({
  site: z.string(),
  level,
  code: z.string().describe("The edit in the job's language, the library's setting, or the command that applies it."),
  reason: z.string(),
});

const proposalSchema = z.object({
  changes: z.array(changeSchema),
  conf: z.record(z.string(), z.string()),
  savingSeconds: figure,
  savingRange: z.tuple([z.number(), z.number()]).nullable(),
});

export const tuningSchema = z.object({
  schemaVersion: z.literal(TUNING_SCHEMA_VERSION),
  job: z.string(),
  language: z.enum(LANGUAGES),
  sparkVersion: z.string(),
  commandDigest: z.string(),
  complete: z.boolean(),
  runsAllowed: z.number().int().min(1),
  runsUsed: z.number(),
  timeoutSeconds: z.number().positive(),
  baselineSeconds: z.number().describe('The job as written, from its first task to the end of its last job.'),
  sites: z.array(siteSchema),
  trials: z.array(
    z.object({
      plan: planSchema,
      status: z.enum(TRIAL_STATUSES),
      seconds: z.array(z.number()),
      error: z.string().nullable(),
      predictedSavingSeconds: z.number(),
    }),
  ),
  runs: z.array(tuneRunSchema).min(1).describe('Every run, in order.'),
  recommendation: proposalSchema
    .extend({ verified: z.boolean(), pairs: z.number() })
    .describe('No changes and no conf mean: keep the job as it is.'),
  mostPromising: proposalSchema
    .extend({ plan: planSchema, basis: z.enum(['predicted', 'one-run', 'pairs']) })
    .nullable()
    .describe('Where nothing is recommended, the plan that is most worth more runs.'),
  unverified: z.array(z.string()).describe('Missing caches, which the agent cannot add.'),
  notes: z.array(z.string()),
});

/** The contents of `tune.json`. */
export type Tuning = z.infer<typeof tuningSchema>;
export type TunedSite = z.infer<typeof siteSchema>;
export type SiteChange = z.infer<typeof changeSchema>;
export type Proposal = z.infer<typeof proposalSchema>;
