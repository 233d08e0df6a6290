/** Why a job may give other results with a cache than without it. The agent uses the same names. */
export const HAZARDS = [
  'random',
  'sample',
  'unordered',
  'database',
  'accumulator',
  'overwritten',
  'unknown',
  'clock',
  'recent-time',
  'partitioned',
  'malformed',
  'read-mode',
  'reused-record',
  'effects',
  'checkpoint',
  'cut-off',
  'user-code',
  'gap',
] as const;
export type Hazard = (typeof HAZARDS)[number];

/** A set of hazards as bits, since a log has one for each operator of each query. */
export type HazardBits = number;

export const HAZARD_BIT = Object.fromEntries(HAZARDS.map((hazard, place) => [hazard, 1 << place])) as Readonly<
  Record<Hazard, HazardBits>
>;

export function hazardsIn(bits: HazardBits): Hazard[] {
  return HAZARDS.filter((hazard) => bits & HAZARD_BIT[hazard]);
}
