import { counted, listed } from '../../../advisor/decide/wording.js';
import type { Results } from '../../../harness/measure/results.js';
import { scenariosOf, type Workload } from '../analysis/workloads.js';

/** The fewest samples whose range holds the median 95% of the time. */
const ENOUGH_SAMPLES = 6;
const SUGGESTED_SAMPLES = 10;

/** Something that a reader must know before trusting the verdict. Plain text. */
export interface Alert {
  readonly severity: 'CAUTION' | 'WARNING';
  readonly headline: string;
  readonly detail: string;
}

function wrongAnswerAlert(workload: Workload): Alert[] {
  const places = workload.scenarios.flatMap((scenario) =>
    scenario.wrongAnswers.map(
      ({ run, label }) => `${label} (${scenario.budget}${run.executorKilled ? ', executor killed' : ''})`,
    ),
  );
  if (places.length === 0) return [];
  const detail =
    `In ${workload.name}, ${listed(places, 5)} gave a different answer from the rest, and cannot win. ` +
    'Either the workload is not deterministic, or stored data was changed. Find out which before you use these times.';
  return [{ severity: 'CAUTION', headline: 'CHECKSUMS DIFFER.', detail }];
}

export function alertsOf(results: Results, workloads: readonly Workload[]): Alert[] {
  const incomplete: Alert = {
    severity: 'WARNING',
    headline: 'INCOMPLETE RUN.',
    detail:
      'It stopped before every sample was taken, so the winners may change. Finish it with storage-bench run --resume.',
  };
  return [...workloads.flatMap(wrongAnswerAlert), ...(results.complete ? [] : [incomplete])];
}

export function fewSamplesNotice(workloads: readonly Workload[]): string | null {
  const counts = scenariosOf(workloads)
    .flatMap((scenario) => scenario.ranking?.order ?? [])
    .map(({ timesMs }) => timesMs.length);
  const fewest = Math.min(...counts);
  if (fewest >= ENOUGH_SAMPLES) return null;
  const effect = fewest === 1 ? 'any difference may be noise' : 'only large differences show';
  const samples = `${Math.max(...counts) > fewest ? 'as few as ' : ''}${counted(fewest, 'sample')}`;
  return `With ${samples} for each level, ${effect}. For a firmer result, run again with --samples ${SUGGESTED_SAMPLES}.`;
}

export function unfinishedNotice(results: Results): string | null {
  const unfinished = results.runs.filter((run) => run.status !== 'ok').length;
  if (unfinished === 0) return null;
  return `${unfinished} of ${counted(results.runs.length, 'run')} ran out of memory, timed out or failed.`;
}
