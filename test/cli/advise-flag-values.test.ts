import { expect, it } from 'vitest';
import { parseHeap, parseJavaVersion, parseThroughput } from '../../cli/support/flag-values.js';
import { parseCount, parseDuration } from '../../core/parse-values.js';
import { GIB, MIB } from '../../core/units.js';

const PARSERS = { parseCount, parseDuration, parseHeap, parseJavaVersion, parseThroughput };

it.each([
  ['parseCount', '1,724,264', 1724264],
  ['parseCount', '53M', 53e6],
  ['parseDuration', '0.3s', 0.3],
  ['parseDuration', '1.5 min', 90],
  ['parseDuration', '1h 30m', 5400],
  ['parseDuration', '300ms', 0.3],
  ['parseHeap', '2048', 2 * GIB],
  ['parseJavaVersion', '1.8.0_392', 8],
  ['parseJavaVersion', '17.0.9', 17],
  ['parseThroughput', '200 MB/s', 200 * MIB],
  ['parseThroughput', '200MBps', 200 * MIB],
  ['parseThroughput', '10Gbps', 1.25e9],
  ['parseThroughput', '10 Gbit/s', 1.25e9],
])('%s reads %j', (parser, text, value) => {
  expect(PARSERS[parser](text, '--flag')).toBe(value);
});

it.each([
  ['parseCount', '2.5'],
  ['parseCount', ''],
  ['parseDuration', '90'],
  ['parseDuration', '-5s'],
  ['parseDuration', '3 months'],
  ['parseJavaVersion', 'new'],
  ['parseThroughput', '10Gb/s'],
])('%s refuses %j', (parser, text) => {
  expect(() => PARSERS[parser](text, '--flag')).toThrow(/^--flag /);
});
