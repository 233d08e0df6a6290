import { z } from 'zod';
import { InputError } from '../core/errors.js';
import { COEFFICIENT_IDS } from '../core/profile/coefficients.js';
import { DEFAULT_PROFILE, PROFILE_FILE_NAME, PROFILE_SCHEMA_VERSION, type Profile } from '../core/profile/profile.js';
import { RECORD_FORMS, type RecordForm } from '../core/spark/api.js';
import { MIB } from '../core/units.js';
import { fileOrInFolder, refuseNewer } from './stored-file.js';
import { readJsonFile, validateJson } from './text/read-json.js';
import { fileSubject } from './text/text-stream.js';

const WHAT = 'cost profile';
/** Real ones are a few KiB. */
const MAX_PROFILE_BYTES = MIB;
/** No rate, share or factor comes near it, and below it no prediction can overflow. */
const MOST_FIGURE = 1e6;

const figure = z.number().min(0).max(MOST_FIGURE);
const factor = figure.min(1);
const coefficient = z.looseObject({ value: figure, error: figure, measured: z.boolean() });
const estimate = z.object({ typical: figure, low: figure, high: figure });
const span = z.tuple([z.number().min(0), z.number().min(0)]);

function byForm<Value extends z.ZodType>(value: Value): z.ZodRecord<z.ZodEnum<{ [Form in RecordForm]: Form }>, Value> {
  return z.record(z.enum(RECORD_FORMS), value);
}

const profileSchema = z.looseObject({
  schemaVersion: z.literal(PROFILE_SCHEMA_VERSION),
  name: z.string().max(200),
  engine: z.string().max(200),
  measuredOn: z.string().max(200),
  measuredAt: z.string().nullable(),
  workloads: z.array(z.string()),
  coefficients: z.record(z.string(), coefficient),
  failedUnrollShare: coefficient,
  buildShare: byForm(estimate),
  timingNoiseSeconds: figure,
  errorFactor: z.object({ timed: factor, predicted: byForm(factor) }),
  covers: z.looseObject({
    forms: z.array(z.enum(RECORD_FORMS)),
    blockBytes: span,
    recordBytes: span,
    heapBytes: span,
    coresPerExecutor: span,
  }),
});

function checkKindAndVersion(json: unknown, file: string): void {
  const { schemaVersion, coefficients } = (json ?? {}) as { schemaVersion?: unknown; coefficients?: unknown };
  if (coefficients === undefined) {
    throw new InputError(
      `${file} is not a cost profile. Name the ${PROFILE_FILE_NAME} that \`storage-bench calibrate\` wrote.`,
    );
  }
  refuseNewer(fileSubject(WHAT, file), schemaVersion, PROFILE_SCHEMA_VERSION);
}

/** Reads a cost profile, or the one in a folder that `calibrate` wrote. A term that it lacks takes its default. */
export async function readProfile(path: string): Promise<Profile> {
  const file = await fileOrInFolder(path, PROFILE_FILE_NAME);
  const json = await readJsonFile(file, { what: WHAT, maxBytes: MAX_PROFILE_BYTES });
  checkKindAndVersion(json, file);
  const profile = validateJson(profileSchema, json, fileSubject(WHAT, file));
  const defaults = Object.fromEntries(
    COEFFICIENT_IDS.map((id) => [id, { ...DEFAULT_PROFILE.coefficients[id], measured: false }]),
  ) as Profile['coefficients'];
  return { ...profile, coefficients: { ...defaults, ...profile.coefficients } };
}
