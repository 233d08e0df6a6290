import { z } from 'zod';
import { APIS, LANGUAGES } from '../../core/spark/api.js';
import { WRITE_MODES } from '../../core/spark/commands.js';
import { HAZARDS } from '../../core/spark/hazards.js';
import { LEVEL_NAMES } from '../../core/spark/storage-level.js';
import { TRIAL_STATUSES, tuneRunSchema } from '../../harness/job/tune/tune-run.js';
import { planSchema } from '../../readers/plan.js';
import { RERUN_EFFECTS } from '../safety/rerun.js';
import { SAFETIES } from '../safety/safety.js';

export const TUNING_SCHEMA_VERSION = 1;

/* A field is optional only because the first release did not write it. */

const level = z.enum(LEVEL_NAMES);
const figure = z.number().nullable();
const range = z.tuple([z.number(), z.number()]);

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
  hazards: z
    .array(z.enum(HAZARDS))
    .describe('The signs in its lineage that computing it again may give other records.'),
  safety: z.enum(SAFETIES).optional().describe("Whether removing its caches leaves the job's results as they are."),
  safetyReason: z.string().optional(),
  vouched: z.boolean().optional().describe('Whether --vouch let it be removed although its safety is unknown.'),
  timeline: z.array(z.tuple([z.number(), z.number()])).describe('Cached bytes, as [seconds, bytes].'),
});

const changeSchema = z.object({
  action: z.enum(['remove', 'level']).optional(),
  site: z.string(),
  level,
  code: z.string().describe("The edit in the job's language, the library's setting, or the command that applies it."),
  reason: z.string(),
});

const proposalSchema = z.object({
  changes: z.array(changeSchema),
  conf: z.record(z.string(), z.string()),
  savingSeconds: figure,
  savingRange: range.nullable(),
});

export const tuningSchema = z.object({
  schemaVersion: z.literal(TUNING_SCHEMA_VERSION),
  verdict: z.enum(['change', 'keep', 'inconclusive', 'not-measured']).optional(),
  verdictReason: z.string().nullable().optional().describe('Why no change is recommended, and what would settle it.'),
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
      method: z.enum(['rerun']).optional(),
      status: z.enum(TRIAL_STATUSES),
      seconds: z.array(z.number()),
      error: z.string().nullable(),
      predictedSavingSeconds: z.number(),
    }),
  ),
  runs: z.array(tuneRunSchema).min(1).describe('Every run, in order.'),
  recommendation: proposalSchema
    .extend({ verified: z.boolean(), pairs: z.number() })
    .describe('It has changes or conf only under the verdict "change".'),
  mostPromising: proposalSchema
    .extend({ plan: planSchema, basis: z.enum(['predicted', 'one-run', 'pairs']) })
    .nullable()
    .describe('Where nothing is recommended, the plan that is most worth more runs.'),
  withheld: z
    .array(
      z.object({
        sites: z.array(z.string()),
        safety: z.enum(['unknown', 'unsafe']),
        reason: z.string(),
        savingSeconds: z.number(),
        savingRange: range,
      }),
    )
    .optional()
    .describe('Removals that may be faster and were not tried, with their predicted savings.'),
  outputs: z
    .array(z.object({ name: z.string(), mode: z.enum(WRITE_MODES), rerun: z.enum(RERUN_EFFECTS) }))
    .optional()
    .describe('What the job writes, and what running it again does to each.'),
  unverified: z.array(z.string()).describe('Missing caches, which the agent cannot add.'),
  notes: z.array(z.string()),
});

/** The contents of `tune.json`. */
export type Tuning = z.infer<typeof tuningSchema>;
export type TunedSite = z.infer<typeof siteSchema>;
export type SiteChange = z.infer<typeof changeSchema>;
export type Proposal = z.infer<typeof proposalSchema>;
