export const KIB = 1024;
export const MIB = 1024 * KIB;
export const GIB = 1024 * MIB;
export const MILLIS_PER_DAY = 86_400_000;

const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'] as const;

/** Three significant digits: no measurement here supports more. */
function threeDigits(value: number): string {
  return value.toFixed(value >= 99.95 ? 0 : value >= 9.995 ? 1 : 2);
}

export function formatBytes(bytes: number): string {
  let unit = 0;
  while (unit < BYTE_UNITS.length - 1 && Math.abs(bytes) >= 1023.5 * KIB ** unit) unit++;
  const scaled = Math.abs(bytes) / KIB ** unit;
  return `${bytes < 0 ? '-' : ''}${unit === 0 ? Math.round(scaled) : threeDigits(scaled)} ${BYTE_UNITS[unit]}`;
}

/** To a thousandth, which is all that a logged time in seconds holds. */
export function rounded(value: number): number {
  return Math.round(value * 1000) / 1000;
}

export function formatDuration(ms: number): string {
  if (ms < 0) return `-${formatDuration(-ms)}`;
  if (ms === 0) return '0 ms';
  if (ms < 999.5) return `${threeDigits(ms)} ms`;
  if (ms < 120_000) return `${threeDigits(ms / 1000)} s`;
  if (ms < 7_200_000) return `${threeDigits(ms / 60_000)} min`;
  return `${threeDigits(ms / 3_600_000)} h`;
}
