import { runCommand } from '../cli/support/exit.js';
import { InputError } from '../core/errors.js';
import type { Workspace } from '../harness/measure/matrix/bench.js';
import { markdownTable } from '../reports/text/markdown.js';
import { adviseStartup } from './speed/advise-startup.js';
import { probes } from './speed/probes.js';
import { scale } from './speed/scale.js';
import { scan } from './speed/scan.js';
import { secondCount } from './speed/second-count.js';
import { serializers } from './speed/serializers.js';
import type { Finding } from './support/ratio.js';
import { inWorkspace } from './support/workspace.js';

const BENCHMARKS = new Map<string, (workspace: Workspace) => Promise<Finding[]>>([
  ['advise', adviseStartup],
  ['second-count', secondCount],
  ['probes', probes],
  ['scale', scale],
  ['serializers', serializers],
  // Last, because it leaves this process with a large heap, which makes starting others slower.
  ['scan', scan],
]);

function row({ what, ratio, target, detail }: Finding): string[] {
  const { estimate, low, high } = ratio;
  const interval = low === undefined || high === undefined ? '' : ` (${low.toFixed(2)}–${high.toFixed(2)})`;
  const met = target && ('atLeast' in target ? estimate >= target.atLeast : estimate <= target.atMost);
  const bound = target && ('atLeast' in target ? `≥ ${target.atLeast}` : `≤ ${target.atMost}`);
  return [what, `${estimate.toFixed(2)}${interval}`, target ? `${bound}${met ? '' : ', **missed**'}` : '', detail];
}

await runCommand('bench', async (): Promise<void> => {
  const names = process.argv.length > 2 ? process.argv.slice(2) : [...BENCHMARKS.keys()];
  const findings: Finding[] = [];
  for (const name of names) {
    const benchmark = BENCHMARKS.get(name);
    if (!benchmark)
      throw new InputError(`There is no benchmark "${name}". There are: ${[...BENCHMARKS.keys()].join(', ')}.`);
    console.error(`Running ${name}.`);
    findings.push(...(await inWorkspace(benchmark)));
  }
  const header = ['Ratio', 'Measured (95% interval)', 'Target', 'Medians'];
  console.log(markdownTable(header, findings.map(row), ['left', 'right', 'left', 'left']));
});
