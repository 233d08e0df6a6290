import { terminalText } from './terminal-text.js';

export type Attributes = Record<string, string | number | undefined>;

/** A user's text that stays text in XML or HTML. Characters that XML forbids are spelled out. */
export function xmlText(text: string): string {
  return terminalText(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Attribute values are escaped here, and numbers are rounded to a tenth. Children are markup already. */
export function element(name: string, attributes: Attributes, ...children: string[]): string {
  const written = Object.entries(attributes)
    .map(([key, value]) =>
      value === undefined
        ? ''
        : ` ${key}="${typeof value === 'number' ? Math.round(value * 10) / 10 : xmlText(value)}"`,
    )
    .join('');
  return children.length === 0 ? `<${name}${written}/>` : `<${name}${written}>${children.join('')}</${name}>`;
}
