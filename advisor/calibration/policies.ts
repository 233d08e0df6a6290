import type { Profile } from '../../core/profile/profile.js';
import { cacheLevel, type LevelName, StorageLevel } from '../../core/spark/storage-level.js';
import { advise } from '../advise.js';
import type { Advice } from '../decide/advice.js';
import type { Question } from '../inputs/question.js';
import { askedFor, type Measured, type Scenario, totalSeconds } from './scenario.js';

export interface Choice {
  readonly level: LevelName;
  /** Settings that go with it. */
  readonly conf?: Readonly<Record<string, string>>;
  readonly repartition?: number | null;
}

/** A way to pick a level. */
export interface Policy {
  readonly id: string;
  readonly label: string;
  /** Undefined where it lacks its input for this scenario. */
  choose(scenario: Scenario, actions: number, profile: Profile): Choice | undefined;
  /** The advice whose `levels` describe a measured run, for policies that predict times. */
  forecast?(scenario: Scenario, measured: Measured, actions: number, profile: Profile): Advice | undefined;
}

/** The levels that are recommended without being asked for. */
export function allowedRuns({ measured }: Scenario): Measured[] {
  return measured.filter(({ level }) => {
    const { useDisk, useMemory, useOffHeap, replication } = StorageLevel[level];
    return replication === 1 && !useOffHeap && (useMemory || !useDisk);
  });
}

function advisorPolicy(id: string, label: string, withheld: Partial<Question>): Policy {
  const ask = (scenario: Scenario, question: Question, actions: number, profile: Profile): Advice =>
    advise({ ...askedFor(question, scenario, actions), ...withheld, profile });
  return {
    id,
    label,
    choose: (scenario, actions, profile) => ask(scenario, scenario.question, actions, profile).recommendation,
    forecast: (scenario, { question }, actions, profile) => ask(scenario, question, actions, profile),
  };
}

function plainCache({ question }: Scenario): Choice {
  return { level: cacheLevel(question.api ?? 'rdd', question.language ?? 'scala') };
}

function fastestOnce(scenario: Scenario, actions: number): Choice {
  const once = ({ samples }: Measured): number => totalSeconds(samples[0] as Measured['samples'][number], actions);
  const [{ level, question }] = allowedRuns(scenario).sort((left, right) => once(left) - once(right)) as [Measured];
  return { level, conf: { ...question.conf, 'spark.serializer': question.serializer as string } };
}

export const POLICIES: readonly Policy[] = [
  advisorPolicy('model', 'The advisor', {}),
  advisorPolicy('model-few-flags', 'The advisor, from one size and one time', {
    serializedSizeBytes: undefined,
    records: undefined,
    buildSeconds: undefined,
  }),
  {
    id: 'rules',
    label: 'The rules alone',
    choose: ({ question }, actions) => advise({ ...question, actions, rulesOnly: true }).recommendation,
  },
  { id: 'always-cache', label: 'Always cache()', choose: plainCache },
  { id: 'never-cache', label: 'Never cache', choose: () => ({ level: 'NONE' }) },
  { id: 'try-once', label: 'Run each level once', choose: fastestOnce },
];
