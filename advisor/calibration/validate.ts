import type { Profile } from '../../core/profile/profile.js';
import { DEFAULT_PROFILE } from '../../core/profile/profile.js';
import type { Results } from '../../harness/measure/results.js';
import { describeOrigin, usableScenarios } from './calibrate.js';
import { BLANK_PROFILE, fitProfile } from './fit-profile.js';
import { POLICIES, type Policy } from './policies.js';
import type { Scenario } from './scenario.js';
import { type PolicyRecord, recordOf, type Scorecard } from './scorecard.js';
import type { ProfiledJob } from './site-equations.js';

/** With fewer, a cost profile that leaves one out has too little to go on. */
const LEAST_FAMILIES = 5;

export interface ValidateOptions {
  /** Without it, each family is left out in turn where there are enough, and else the default cost profile is used. */
  readonly profile?: Profile | undefined;
  /** Scored after the advisor's own. */
  readonly addedPolicies?: readonly Policy[];
  /** Further evidence for the cost profiles that leave a family out. */
  readonly jobs?: readonly ProfiledJob[];
}

function leftOutProfiles(
  scenarios: readonly Scenario[],
  families: readonly string[],
  engine: string,
  jobs: readonly ProfiledJob[],
): Map<string, Profile> {
  // The default cost profile may have been fitted to these very runs, so nothing is inherited from it.
  const base = { ...BLANK_PROFILE, engine };
  return new Map(
    families.map((family: string): [string, Profile] => {
      const others = scenarios.filter((scenario: Scenario): boolean => scenario.family !== family);
      return [family, fitProfile(others, base, jobs)];
    }),
  );
}

/** Scores the advisor, and the rules of thumb beside it, against measured results. */
export function validate(
  measured: readonly Results[],
  { profile, addedPolicies = [], jobs = [] }: ValidateOptions = {},
): Scorecard {
  const scenarios = usableScenarios(measured);
  const [first] = measured as [Results];
  const families = [...new Set(scenarios.map(({ family }: Scenario): string => family))];
  const fixed = profile ?? (families.length < LEAST_FAMILIES ? DEFAULT_PROFILE : undefined);
  const leftOut = fixed === undefined ? leftOutProfiles(scenarios, families, first.engine, jobs) : undefined;
  const profileFor = ({ family }: Scenario): Profile => fixed ?? (leftOut?.get(family) as Profile);
  const policies = POLICIES.toSpliced(1, 0, ...addedPolicies);
  return {
    engine: first.engine,
    measuredOn: describeOrigin(first),
    profileName: fixed?.name ?? null,
    workloads: [...new Set(scenarios.map(({ workload }: Scenario): string => workload))],
    scenarios: scenarios.length,
    policies: policies.flatMap((policy: Policy): PolicyRecord[] => recordOf(policy, scenarios, profileFor)),
  };
}
