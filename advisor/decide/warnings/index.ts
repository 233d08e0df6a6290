import type { ResolvedInputs } from '../../inputs/resolved-inputs.js';
import type { Warning, WarningId } from '../advice.js';
import type { Decision } from '../decide.js';
import { DATAFRAME_CHECKS } from './dataframe.js';
import { EXECUTOR_CHECKS } from './executors.js';
import { HEAP_CHECKS } from './heap.js';
import { OPTION_CHECKS } from './options.js';
import { PAYOFF_CHECKS } from './payoff.js';
import { PROFILE_CHECKS } from './profile.js';
import { ROOM_CHECKS } from './room.js';
import { SETTING_CHECKS } from './settings.js';

const CHECKS = Object.entries({
  ...OPTION_CHECKS,
  ...PAYOFF_CHECKS,
  ...PROFILE_CHECKS,
  ...HEAP_CHECKS,
  ...SETTING_CHECKS,
  ...EXECUTOR_CHECKS,
  ...ROOM_CHECKS,
  ...DATAFRAME_CHECKS,
});

export function findWarnings(asked: ResolvedInputs, decision: Decision): Warning[] {
  // Serverless compute has no cache, and no cluster for the user to set up.
  const checks = asked.question.serverless ? Object.entries(OPTION_CHECKS) : CHECKS;
  return checks.flatMap(([id, check]) => {
    const message = check(asked, decision);
    return message === undefined ? [] : [{ id: id as WarningId, message }];
  });
}
