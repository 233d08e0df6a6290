import { InputError } from '../../../core/errors.js';
import type { Machine, Results } from '../results.js';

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
