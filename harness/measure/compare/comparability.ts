import { InputError } from '../../../core/errors.js';
import type { Machine, Results } from '../results.js';
import { overrideApplies } from './budgets.js';
import type { GateConfig, Override } from './config.js';
import type { MatchedRun } from './matched-runs.js';

/** Settings that change the work itself, so that no figure of one side says anything about the other. */
const DECISIVE_SETTINGS = ['seed', 'size', 'passes', 'partitions', 'executors', 'heapBytes'] as const;
const DECISIVE_WORKLOAD_FIELDS = { size: 'records', inputName: 'input', inputBytes: 'input bytes' } as const;
const MACHINE_FIELDS = {
  cpuModel: 'CPU',
  cores: 'cores',
  arch: 'architecture',
  os: 'OS',
  nodeVersion: 'Node',
  sparkVersion: 'Spark',
  javaVersion: 'Java',
} as const;
/** Equal cloud machines report slightly different totals. */
const MEMORY_TOLERANCE = 0.1;

type Value = string | number | null;

function difference(label: string, base: Value, head: Value): string[] {
  return base === head ? [] : [`${label}: ${base ?? 'none'} in BASE, ${head ?? 'none'} in HEAD`];
}

/** Refuses two files that did different work, since any verdict on them would be false. */
export function checkComparable(base: Results, head: Results): void {
  const differences = [
    ...difference('engine', base.engine, head.engine),
    ...settingDifferences(base, head),
    ...workloadDifferences(base, head),
  ];
  if (differences.length === 0) return;
  throw new InputError(
    `BASE and HEAD did not measure the same work:\n  ${differences.join('\n  ')}\n` +
      'Run both with the same options, or make HEAD the new baseline.',
  );
}

function settingDifferences({ settings: base }: Results, { settings: head }: Results): string[] {
  if (base === null || head === null) return [];
  // Two checkouts hold the same input under different folders.
  const fileName = (path: string | undefined): Value => path?.split(/[\\/]/).at(-1) ?? null;
  // A cluster may move to another address, and local[N] follows the machine's cores.
  const kindOf = (master: string | undefined): Value => master?.split(/[:[]/)[0] ?? null;
  return [
    ...DECISIVE_SETTINGS.flatMap((key) => difference(key, base[key], head[key])),
    ...difference('master', kindOf(base.spark?.master), kindOf(head.spark?.master)),
    ...difference('input', fileName(base.input?.path), fileName(head.input?.path)),
  ];
}

function workloadDifferences(base: Results, head: Results): string[] {
  return base.workloads.flatMap((before) => {
    const after = head.workloads.find(({ name }) => name === before.name);
    return Object.entries(DECISIVE_WORKLOAD_FIELDS).flatMap(([field, label]) => {
      const key = field as keyof typeof DECISIVE_WORKLOAD_FIELDS;
      // A workload that failed early has no figures; that is a regression, not another setting.
      if (before[key] === null || after?.[key] == null) return [];
      return difference(`${label} of ${before.name}`, before[key], after[key]);
    });
  });
}

export function machineDifferences(base: Machine, head: Machine): string[] {
  const differences = Object.entries(MACHINE_FIELDS).flatMap(([field, label]) => {
    const key = field as keyof typeof MACHINE_FIELDS;
    return difference(label, base[key] ?? null, head[key] ?? null);
  });
  const [baseBytes, headBytes] = [base.memoryBytes ?? 0, head.memoryBytes ?? 0];
  if (Math.abs(headBytes - baseBytes) <= MEMORY_TOLERANCE * baseBytes) return differences;
  return [...differences, ...difference('bytes of memory', base.memoryBytes, head.memoryBytes)];
}

export interface Circumstances {
  base: Results;
  head: Results;
  matches: MatchedRun[];
  config: GateConfig;
  machineDifferences: string[];
  paired: boolean;
}

/** What a reader must know before trusting the verdict. */
export function comparisonNotes(circumstances: Circumstances): string[] {
  const { base, head, matches, config } = circumstances;
  const resized = matches.filter(
    (match: MatchedRun): boolean =>
      match.base !== undefined &&
      match.head !== undefined &&
      match.base.storageMemoryBytes !== match.head.storageMemoryBytes,
  );
  const idleOverrides = (config.overrides ?? []).flatMap((override: Override, index: number): string[] =>
    matches.some(({ identity }: MatchedRun): boolean => overrideApplies(override, identity))
      ? []
      : [`overrides[${index}] in the gate config matches no case.`],
  );
  return [
    timesNote(circumstances),
    !base.complete &&
      'BASE was interrupted, so it lacks samples. The command that made it finishes it with `--resume`.',
    !head.complete &&
      'HEAD was interrupted, so it lacks samples. The command that made it finishes it with `--resume`.',
    (base.settings === null || head.settings === null) &&
      'A file does not record its settings, so nothing shows that both sides did the same work.',
    resized.length > 0 &&
      `BASE and HEAD have different storage memory in ${resized.length} of the cases, which can change the counters.`,
    ...idleOverrides,
  ].filter((note: string | false): note is string => note !== false);
}

function timesNote({ config, machineDifferences, paired }: Circumstances): string | false {
  if (config.countersOnly) return 'Only counters were compared, as asked.';
  if (machineDifferences.length > 0) {
    return `Times, GC and heap were not compared, because the machines differ (${machineDifferences.join('; ')}).`;
  }
  if (paired) return false;
  return (
    'The sides were measured at different moments, so the drift between them is in no interval and the default ' +
    'allowances are wider. `compare --base GIT_REF` measures both in one job, and sees smaller changes.'
  );
}
