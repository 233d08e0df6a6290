import { InputError } from '../../core/errors.js';
import type { Profile } from '../../core/profile/profile.js';
import { DEFAULT_PROFILE } from '../../core/profile/profile.js';
import type { Results } from '../../harness/measure/results.js';
import { counted } from '../decide/wording.js';
import { fitProfile } from './fit-profile.js';
import type { Scenario } from './scenario.js';
import { scenariosOf } from './scenarios.js';
import type { ProfiledJob } from './site-equations.js';

const SIGNIFICANT_DIGITS = 4;

export function usableScenarios(measured: readonly Results[]): Scenario[] {
  const engines = new Set(measured.map(({ engine }: Results): string => engine));
  if (engines.size > 1) {
    throw new InputError(
      `These results come from different engines (${[...engines].join(', ')}). Give those of one engine.`,
    );
  }
  const scenarios = measured.flatMap(scenariosOf);
  if (scenarios.length > 0) return scenarios;
  throw new InputError(
    'These results hold nothing to compare with. A workload needs NONE and another level, two actions or more, and ' +
      'a named budget such as --memory ample, which measures its size. The results of sweep do not have that.',
  );
}

export function describeOrigin({ engine, machine }: Results): string {
  const software =
    engine === 'spark' ? [`Spark ${machine.sparkVersion}`, `Java ${machine.javaVersion}`] : ['the embedded engine'];
  return [...software, ...(machine.cores === null ? [] : [counted(machine.cores, 'core')])].join(', ');
}

function rounded(_key: string, value: unknown): unknown {
  return typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(SIGNIFICANT_DIGITS)) : value;
}

/** Fits a cost profile to measured results. A rate that they do not bear on keeps its default, and is marked so. */
export function calibrate(measured: readonly Results[], name: string, jobs: readonly ProfiledJob[] = []): Profile {
  const scenarios = usableScenarios(measured);
  const [first] = measured as [Results];
  const base = {
    ...DEFAULT_PROFILE,
    name,
    engine: first.engine,
    measuredOn: describeOrigin(first),
    measuredAt: first.startedAt,
  };
  return JSON.parse(JSON.stringify(fitProfile(scenarios, base, jobs), rounded));
}
