import { sum } from 'simple-statistics';
import { listed } from '../../../advisor/decide/wording.js';
import { formatDuration } from '../../../core/units.js';
import { blocks, bullets, folded, textTable } from '../../text/blocks.js';
import { markdownText } from '../../text/markdown.js';
import type { Entry } from '../analysis/ranking.js';
import { formatShare } from '../wording/figures.js';

function attributionRows({ label, run }: Entry): string[][] {
  if (run.cpuProfile === null) return [];
  const { computeMs, serializationMs, gcMs, ioMs } = run.cpuProfile;
  const partsMs = [computeMs, serializationMs, gcMs, ioMs];
  const totalMs = sum(partsMs);
  const cell = (partMs: number): string => `${formatDuration(partMs)} (${formatShare(totalMs && partMs / totalMs)})`;
  return [[label, ...partsMs.map(cell)]];
}

export function cpuProfileTable(entries: readonly Entry[]): string {
  const rows = entries.flatMap(attributionRows);
  if (rows.length === 0) return '';
  const profilers = new Set(entries.flatMap(({ run }: Entry): string | never[] => run.cpuProfile?.profiler ?? []));
  const files = entries.flatMap(({ run }: Entry): string[] => run.cpuProfile?.files ?? []);
  return blocks(
    `Where the CPU went, as sampled by ${markdownText(listed([...profilers]))} and summed over executors:`,
    textTable(['Level', 'Compute', 'Serialization', 'GC', 'I/O'], rows),
    folded('CPU profiles, beside the results', bullets(files.map(markdownText))),
  );
}
