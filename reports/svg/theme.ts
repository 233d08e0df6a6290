export const PAPER = '#ffffff';
export const INK = '#1f2328';
export const MUTED = '#59636e';
export const GRID = '#d1d9e0';

const ON_DARK = { [PAPER]: '#0d1117', [INK]: '#f0f6fc', [MUTED]: '#9198a1', [GRID]: '#3d444d' };

/**
 * An image follows the browser's colour scheme, which need not be the page's. So a chart paints its own
 * background and is legible on any page; this only keeps a white card off a dark screen.
 */
export const DARK_SCHEME_CSS = `@media (prefers-color-scheme:dark){${Object.entries(ON_DARK)
  .map(([light, dark]) => `[fill="${light}"]{fill:${dark}}[stroke="${light}"]{stroke:${dark}}`)
  .join('')}}`;

/** Okabe and Ito's palette, which colour-blind readers can tell apart, and a grey. */
export const COLOURS = {
  blue: '#0072b2',
  orange: '#e69f00',
  green: '#009e73',
  sky: '#56b4e9',
  vermilion: '#d55e00',
  purple: '#cc79a7',
  grey: '#8c959f',
} as const;

/** A texture tells series apart where colour cannot, as in print. */
const TEXTURES = {
  rising: { dashArrayX: [1, 0], dashArrayY: [1, 4], rotation: Math.PI / 4 },
  falling: { dashArrayX: [1, 0], dashArrayY: [1, 4], rotation: -Math.PI / 4 },
  dotted: { dashArrayX: [2, 3], dashArrayY: [2, 3] },
};

export interface Series {
  readonly label: string;
  readonly colour: string;
  readonly texture?: keyof typeof TEXTURES;
}

export function itemStyleOf({ colour, texture }: Series): { color: string; decal?: object } {
  return { color: colour, ...(texture && { decal: { ...TEXTURES[texture], color: 'rgba(255,255,255,0.5)' } }) };
}
