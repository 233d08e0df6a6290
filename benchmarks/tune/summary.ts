import { existsSync, readFileSync } from 'node:fs';
import { max, mean, sum } from 'simple-statistics';
import type { Finding } from '../../advisor/log/findings/log-advice.js';
import { recommendedPlan } from '../../advisor/tune/conclude.js';
import type { TunedSite, Tuning } from '../../advisor/tune/tuning.js';
import { packagePath } from '../../core/package-path.js';
import { confirmedFindings, worthMeasuring } from '../../reports/log/phrases.js';
import { markdownTable } from '../../reports/text/markdown.js';
import { describePlan } from '../../reports/tune/answer.js';
import { TUNE_CASES } from './cases.js';
import { plainLogAdvice } from './plain-log.js';
import { type Evidence, slowdownOf } from './reference.js';

export interface CaseRecord {
  readonly name: string;
  readonly cpu: string;
  readonly isScored: boolean;
  readonly tuning: Omit<Tuning, 'commandDigest' | 'sites'> & { sites: Omit<TunedSite, 'timeline' | 'names'>[] };
  readonly evidence: Evidence;
}

export function recordPath(name: string, withReference: boolean): string {
  return packagePath(`docs/measurements/${withReference ? 'tune' : 'tune-savings'}/${name}.json`);
}

function recordsOf(withReference: boolean): CaseRecord[] {
  const paths = TUNE_CASES.map(({ name }) => recordPath(name, withReference));
  return paths.filter(existsSync).map((path) => JSON.parse(readFileSync(path, 'utf8')));
}

/** The rounds do not time the job as written, so its slowdown is that of the chosen plan and the verified saving. */
function slowdownAt(key: 'chosen' | 'predicted' | 'written', { evidence, tuning }: CaseRecord): number {
  if (key !== 'written') return slowdownOf(evidence[key], evidence);
  const saved = (tuning.recommendation.savingSeconds ?? 0) / tuning.baselineSeconds;
  return (1 + slowdownOf(evidence.chosen, evidence)) / (1 - saved) - 1;
}

function savingsRow({ name, tuning }: CaseRecord): string[] {
  const { verdict = '', baselineSeconds, runsUsed, recommendation, runs } = tuning;
  const range = recommendation.savingRange?.map((seconds) => percent(seconds / baselineSeconds)).join(' to ') ?? '';
  const check = `${runs[0]?.checkSeconds?.toFixed(0) ?? 0} s`;
  const answer = verdict === 'change' ? describePlan(recommendedPlan(tuning)) : verdict;
  return [name, `${baselineSeconds.toFixed(0)} s`, check, String(runsUsed), answer, verifiedSaving(tuning), range];
}

function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

/** Savings are shares of their own runs, since the runs of one job differ much in speed. */
async function plainLogRow({ name, tuning }: CaseRecord): Promise<string[]> {
  const advice = await plainLogAdvice(name);
  if (advice === undefined) return [name, verifiedSaving(tuning), 'no log', 'no log'];
  const claimed = (findings: readonly Finding[]): string => {
    if (findings.some(({ savingSeconds }) => savingSeconds === null)) return 'unknown';
    const seconds = sum(findings.map(({ savingSeconds }) => savingSeconds ?? 0));
    return findings.length === 0 ? '' : percent(seconds / advice.application.runSeconds);
  };
  return [name, verifiedSaving(tuning), claimed(confirmedFindings(advice)), claimed(worthMeasuring(advice))];
}

function verifiedSaving({ recommendation, baselineSeconds }: CaseRecord['tuning']): string {
  return recommendation.verified ? percent((recommendation.savingSeconds as number) / baselineSeconds) : '';
}

export async function summary(): Promise<string> {
  const records = recordsOf(true);
  const ways = ['chosen', 'predicted', 'written'] as const;
  const rows = records.map((record) => {
    const { name, isScored, evidence, tuning } = record;
    return [
      ...[name, `${tuning.baselineSeconds.toFixed(0)} s`, String(tuning.runsUsed), describePlan(evidence.chosen)],
      verifiedSaving(tuning),
      ...ways.map((key) => (isScored ? percent(slowdownAt(key, record)) : 'not scored')),
    ];
  });
  const scored = records.filter(({ isScored }) => isScored);
  const totals = ways.flatMap((key) => {
    const slowdowns = scored.map((record) => slowdownAt(key, record));
    return scored.length === 0
      ? []
      : [`${key}: mean ${percent(mean(slowdowns))}, worst ${percent(max(slowdowns))}, ${scored.length} cases`];
  });
  const header = [
    'Job and heap',
    'Time',
    'Runs',
    'Answer',
    'Verified saving',
    'Slowdown',
    'With --runs 1',
    'As written',
  ];
  const ofLogs = await Promise.all(records.map(plainLogRow));
  return [
    markdownTable(
      ['Job and heap', 'Time', 'Check', 'Runs', 'Answer', 'Verified saving', 'Range'],
      recordsOf(false).map(savingsRow),
      ['left', 'right', 'right', 'right', 'left', 'right', 'right'],
    ),
    markdownTable(header, rows, ['left', 'right', 'right', 'left', 'right', 'right', 'right', 'right']),
    ...totals,
    markdownTable(['Job and heap', 'Verified by tune', 'Confirmed from a plain log', 'Worth measuring'], ofLogs, [
      'left',
      'right',
      'right',
      'right',
    ]),
  ].join('\n\n');
}
