import { InputError } from '../../../core/errors.js';
import { METRICS, metricValues } from '../metrics.js';
import type { Results, Run } from '../results.js';
import { medianInterval } from '../statistics/index.js';
import { budgetFor, DEFAULT_GATE_CONFIDENCE } from './budgets.js';
import { checkComparable, comparisonNotes, machineDifferences } from './comparability.js';
import {
  COMPARISON_SCHEMA_VERSION,
  type Comparison,
  type Measurement,
  type MetricCheck,
  overallVerdict,
  type RunComparison,
} from './comparison.js';
import type { GateConfig } from './config.js';
import { judge, needsInterval, type Series, type SeriesContext, seriesOf } from './judge.js';
import { type MatchedRun, matchRuns, runFinding, runName } from './matched-runs.js';

export type { Comparison, Measurement, MetricCheck, RunComparison, Verdict } from './comparison.js';
export { failsGate } from './comparison.js';
export { type GateConfig, readGateConfig } from './config.js';

/** Judges HEAD against BASE. Throws an InputError where the two cannot be compared at all. */
export function compareResults(base: Results, head: Results, config: GateConfig = {}): Comparison {
  checkComparable(base, head);
  const matches = matchRuns(base.runs, head.runs);
  checkSomeRunIsShared(matches);

  const differences = machineDifferences(base.machine, head.machine);
  const countersOnly = config.countersOnly === true || differences.length > 0;
  const paired = base.pairingId !== null && base.pairingId === head.pairingId;
  const context = { paired, countersAreExact: base.engine === 'embedded' };
  const seriesByRun = matches.map((match) => gatedSeries(match, { ...config, countersOnly }, context));

  // Bonferroni's correction holds however the metrics depend on each other, and they do.
  const confidence = config.confidence ?? DEFAULT_GATE_CONFIDENCE;
  const intervalCount = seriesByRun.flat().filter(needsInterval).length;
  const confidenceOfEach = 1 - (1 - confidence) / Math.max(1, intervalCount);
  const cases = matches.map((match, index) => {
    const checks = seriesByRun[index]?.map((series) => judge(series, confidenceOfEach)) ?? [];
    return compareRun(match, checks, config);
  });

  const verdict = overallVerdict(cases.map((compared) => compared.verdict));
  if (verdict === 'unchanged') checkSomethingWasCompared(matches, seriesByRun.flat());
  return {
    schemaVersion: COMPARISON_SCHEMA_VERSION,
    verdict,
    engine: base.engine,
    paired,
    timesCompared: !countersOnly,
    confidence,
    intervalCount,
    notes: comparisonNotes({ base, head, matches, config, machineDifferences: differences, paired }),
    cases,
  };
}

function gatedSeries({ identity, base, head }: MatchedRun, config: GateConfig, context: SeriesContext): Series[] {
  if (base?.status !== 'ok' || head?.status !== 'ok') return [];
  return METRICS.flatMap((metric) => {
    const budget = budgetFor(config, identity, metric);
    return (budget && seriesOf([base, head], metric, budget, context)) ?? [];
  });
}

function compareRun(match: MatchedRun, checks: MetricCheck[], config: GateConfig): RunComparison {
  const finding = runFinding(match);
  const verdicts = checks.map(({ verdict }) => verdict);
  return {
    name: runName(match.identity),
    identity: match.identity,
    verdict: finding?.verdict === 'new' ? 'new' : overallVerdict([finding?.verdict ?? 'unchanged', ...verdicts]),
    finding,
    checks,
    measurements: match.head?.status === 'ok' ? measurementsOf(match.head, config) : [],
  };
}

function measurementsOf(run: Run, config: GateConfig): Measurement[] {
  return METRICS.flatMap((metric) => {
    const values = metricValues(run.samples, metric.key);
    if (values.length === 0 || budgetFor(config, run, metric) === null) return [];
    const { estimate, low, high } = medianInterval(values);
    return [{ metric: metric.key, value: estimate, low, high }];
  });
}

function checkSomeRunIsShared(matches: MatchedRun[]): void {
  if (matches.some(({ base, head }) => base !== undefined && head !== undefined)) return;
  const example = (side: 'base' | 'head'): string => {
    const match = matches.find((candidate) => candidate[side] !== undefined);
    return match === undefined ? 'has no measured case' : `starts with ${runName(match.identity)}`;
  };
  throw new InputError(
    `BASE and HEAD have no case in common: BASE ${example('base')}, and HEAD ${example('head')}. ` +
      'Run both with the same workloads, levels, memory and serializer.',
  );
}

function checkSomethingWasCompared(matches: MatchedRun[], series: Series[]): void {
  const hasAnswer = ({ base, head }: MatchedRun): boolean =>
    base?.status === 'ok' && head?.status === 'ok' && base.checksum !== null;
  if (series.length > 0 || matches.some(hasAnswer)) return;
  throw new InputError(
    'Nothing could be compared: no case finished on both sides with a checksum or a gated metric. ' +
      'See the status and error of the runs in both files.',
  );
}
