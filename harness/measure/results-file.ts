import { InputError } from '../../core/errors.js';
import { jsonText } from '../../core/json-text.js';
import { MIB } from '../../core/units.js';
import { fileOrInFolder, refuseNewer } from '../../readers/stored-file.js';
import { readJsonFile, validateJson } from '../../readers/text/read-json.js';
import { fileSubject } from '../../readers/text/text-stream.js';
import { writeFileAtomic } from '../system/write-atomic.js';
import { RESULTS_SCHEMA_VERSION, type Results, type Run, resultsSchema, runKey } from './results.js';

export const RESULTS_FILE_NAME = 'results.json';
/** The file is parsed whole, so its size is bounded well below the default heap. */
export const MAX_RESULTS_BYTES = 256 * MIB;

const WHAT = 'results file';

/** Reads a results file, or the one in a folder that `run --out` wrote. */
export async function readResults(path: string): Promise<Results> {
  const file = await fileOrInFolder(path, RESULTS_FILE_NAME);
  const subject = fileSubject(WHAT, file);
  const json = await readJsonFile(file, { what: WHAT, maxBytes: MAX_RESULTS_BYTES });
  checkKindAndVersion(json, file);
  const results: Results = validateJson(resultsSchema, json, subject);
  checkRunsAreDistinct(results.runs, subject);
  return results;
}

export async function writeResults(path: string, results: Results): Promise<void> {
  await writeFileAtomic(path, jsonText(results));
}

/** Comes before the schema, whose list of missing fields would hide the real cause. */
function checkKindAndVersion(json: unknown, file: string): void {
  const { schemaVersion, runs } = (json ?? {}) as { schemaVersion?: unknown; runs?: unknown };
  refuseNewer(fileSubject(WHAT, file), schemaVersion, RESULTS_SCHEMA_VERSION);
  if (schemaVersion === undefined || runs === undefined) {
    throw new InputError(
      `${file} is not a results file: it has no "${runs === undefined ? 'runs' : 'schemaVersion'}". ` +
        `Name the ${RESULTS_FILE_NAME} that \`storage-bench run\` wrote.`,
    );
  }
}

function checkRunsAreDistinct(runs: Run[], subject: string): void {
  const indexByKey = new Map<string, number>();
  for (const [index, run] of runs.entries()) {
    const earlier = indexByKey.get(runKey(run));
    if (earlier !== undefined) {
      throw new InputError(
        `${subject} holds the same case twice: runs[${earlier}] and runs[${index}] are both ${run.workload} ` +
          `at ${run.level} with the budget "${run.budget}". Remove one, or give each its own "budget".`,
      );
    }
    indexByKey.set(runKey(run), index);
  }
}
