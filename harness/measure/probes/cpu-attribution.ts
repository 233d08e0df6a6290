import type { Profiler } from 'node:inspector';
import { PHASE_FRAMES } from './phase-frames.js';

export interface CpuAttribution {
  computeMs: number;
  serializationMs: number;
  gcMs: number;
  ioMs: number;
}

type Category = keyof CpuAttribution;

/** The innermost of these frames on a stack decides. */
const CATEGORY_OF_FRAME = new Map<string, Category>([
  ['(garbage collector)', 'gcMs'],
  [PHASE_FRAMES.compute.name, 'computeMs'],
  [PHASE_FRAMES.recompute.name, 'computeMs'],
  [PHASE_FRAMES.estimate.name, 'computeMs'],
  [PHASE_FRAMES.serialize.name, 'serializationMs'],
  [PHASE_FRAMES.deserialize.name, 'serializationMs'],
  [PHASE_FRAMES.io.name, 'ioMs'],
]);

function categoryOf({ callFrame }: Profiler.ProfileNode, inherited: Category | undefined): Category | undefined {
  // Replicas travel on the channel to the driver.
  if (inherited === undefined && callFrame.url.startsWith('node:internal/child_process/serialization')) return 'ioMs';
  return CATEGORY_OF_FRAME.get(callFrame.functionName) ?? inherited;
}

/** Shares a CPU profile's time out by what each sampled stack was doing. Idle time is left out. */
export function attributeCpu(profiles: Profiler.Profile[]): CpuAttribution {
  const totals: CpuAttribution = { computeMs: 0, serializationMs: 0, gcMs: 0, ioMs: 0 };
  for (const { nodes, samples = [], startTime, endTime } of profiles) {
    const byId = new Map(nodes.map((node: Profiler.ProfileNode): [number, Profiler.ProfileNode] => [node.id, node]));
    const children = new Set(nodes.flatMap((node: Profiler.ProfileNode): number[] => node.children ?? []));
    const root = nodes.find((node: Profiler.ProfileNode): boolean => !children.has(node.id));
    // A map visits what is added during the loop, so this walks the tree from its root.
    const categories = new Map<number, Category | undefined>(root ? [[root.id, undefined]] : []);
    for (const [id, category] of categories) {
      for (const child of byId.get(id)?.children ?? []) {
        categories.set(child, categoryOf(byId.get(child) as Profiler.ProfileNode, category));
      }
    }
    const msPerSample = (endTime - startTime) / 1000 / samples.length;
    for (const id of samples) {
      const category = categories.get(id);
      if (category) totals[category] += msPerSample;
    }
  }
  return totals;
}
