import { type CachePlan, EVERY_SITE } from '../../core/spark/cache-plan.js';
import { StorageLevel } from '../../core/spark/storage-level.js';
import { readTuning } from './tune-files.js';

const MOST_WARNINGS = 10;

/** What a tuning in `folder` found against a plan that the user names. Such a plan is run all the same. */
export async function knownRisks({ sites: levels }: CachePlan, folder: string, job: string): Promise<string[]> {
  const tuning = await readTuning(folder).catch(() => undefined);
  const isNamed = (site: string, id: string): boolean => `/${site}`.endsWith(`/${id}`) || id.endsWith(`/${site}`);
  const warnings = (tuning?.job === job ? tuning.sites : []).flatMap(
    ({ id, safety = 'safe', safetyReason, vouched }) => {
      const level = levels[id] ?? Object.entries(levels).find(([own]) => isNamed(id, own))?.[1] ?? levels[EVERY_SITE];
      if (safety === 'safe' || vouched || level === undefined || StorageLevel[level].useDisk) return [];
      return [
        `Warning: tune found ${level} at ${id} to be ${safety === 'unsafe' ? 'unsafe' : 'of unknown safety'}. ${safetyReason}`,
      ];
    },
  );
  return warnings.slice(0, MOST_WARNINGS);
}
