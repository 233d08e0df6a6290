import { COEFFICIENT_IDS, COEFFICIENTS } from '../core/profile/coefficients.js';
import { isDropped, type Profile } from '../core/profile/profile.js';
import { terminalTable } from './text/terminal-table.js';
import { terminalText } from './text/terminal-text.js';

const UNITS = {
  byte: [1e9, 'ns a byte'],
  record: [1e9, 'ns a record'],
  pass: [1e3, 'ms an action'],
  wave: [1e3, 'ms a wave'],
} as const;

/** The rates with their errors, for the terminal. */
export function renderProfileText(profile: Profile): string {
  const dropped = COEFFICIENT_IDS.filter((id) => isDropped(profile.coefficients[id]));
  const rows = COEFFICIENT_IDS.filter((id) => !dropped.includes(id)).map((id) => {
    const { value, error, measured } = profile.coefficients[id];
    const [scale, unit] = UNITS[COEFFICIENTS[id].per];
    const shown = (figure: number): string => String(Number((scale * figure).toPrecision(2)));
    return [
      id,
      shown(value),
      `± ${shown(error)}`,
      unit,
      measured ? COEFFICIENTS[id].description : 'Not measured: kept from the default cost profile',
    ];
  });
  return (
    `${terminalText(`Cost profile "${profile.name}", measured on ${profile.measuredOn}.`)}\n\n` +
    `${terminalTable(['Term', 'Rate', 'Error', 'Unit', ''], rows, ['left', 'right', 'right', 'left', 'left'])}\n\n` +
    (dropped.length === 0
      ? ''
      : `These rates showed no measurable difference from 0, and are not used: ${dropped.join(', ')}.\n\n`) +
    `For an RDD workload that it has not seen, 80% of its predicted costs were within a factor of ${profile.errorFactor.predicted['jvm-objects'].toFixed(2)}.\n`
  );
}
