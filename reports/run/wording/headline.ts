import { counted, listed } from '../../../advisor/decide/wording.js';
import { tiedLevels } from '../analysis/ranking.js';
import { bestAt } from '../analysis/workloads.js';
import type { Standing, Verdict } from './verdicts.js';

type Phrases = Record<Standing, string>;

const CACHING: Phrases = {
  fastest: 'beat NONE',
  tied: 'showed no measurable difference from NONE',
  unclear: 'had too few samples',
  worse: 'lost to NONE',
};
const RULES: Phrases = {
  fastest: 'the fastest level',
  tied: 'a level tied with the fastest',
  unclear: 'a level with too few samples',
  worse: 'a slower level',
};

function cachingStanding({ scenario, gain }: Verdict): Standing | null {
  const { ranking } = scenario;
  if (!ranking?.tested || ranking.order.length < 2 || bestAt(scenario, 'NONE') === undefined) return null;
  if (typeof gain !== 'string' && gain.low > 1) return 'fastest';
  if (ranking.leaders.every(({ run }) => run.level === 'NONE')) return 'worse';
  return tiedLevels(ranking).some(({ run }) => run.level === 'NONE') ? 'tied' : 'unclear';
}

/** "Caching beat NONE in 2 of 3 cases and lost to NONE in 1." */
function tally(subject: string, phrases: Phrases, standings: readonly (Standing | null)[]): string[] {
  const judged = standings.filter(Boolean);
  const clauses = Object.entries(phrases).flatMap(([standing, phrase]: [string, string]): string[] => {
    const count = judged.filter((other: Standing | null): boolean => other === standing).length;
    return count === 0 ? [] : [`${phrase} in ${count}`];
  });
  const [first, ...rest] = clauses;
  return first === undefined
    ? []
    : [`${subject} ${listed([`${first} of ${counted(judged.length, 'case')}`, ...rest])}.`];
}

/** The verdicts in two sentences at most. */
export function headline(verdicts: readonly Verdict[]): string[] {
  if (verdicts.every(({ scenario }: Verdict): boolean => scenario.ranking === null)) {
    return ['There is no winner: no run finished without losing an executor.'];
  }
  const rulesStandings = verdicts.map(({ rules }: Verdict): Standing | null => rules?.standing ?? null);
  return [
    ...tally('Caching', CACHING, verdicts.map(cachingStanding)),
    ...tally('The documented rules chose', RULES, rulesStandings),
  ];
}
