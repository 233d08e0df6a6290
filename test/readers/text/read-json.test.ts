import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readJsonFile } from '../../../readers/text/read-json.js';
import { storageBench } from '../../support/processes.js';
import { scratchDirectory, writeInto } from '../../support/scratch.js';

const saved = (content) => writeInto(scratchDirectory(), 'plan.json', content);
const read = (content) => readJsonFile(saved(content), { what: 'plan', maxBytes: 1e6 });

it.each([
  ['{"a": 1, "a": 1}', 'the key "a" twice, at line 1.'],
  ['{"a": {"b": 1},\r\n"c": [{"b": 1,\r\n\r\n"b" : 2}]}', 'the key "b" twice, at line 2 and line 4.'],
  ['{"a": "}", "\\u0061": 2}', 'the key "a" twice'],
  ['{"password=hunter2": 1, "password=hunter2": 1}', 'has a key twice'],
])('refuses the repeated key in %j', async (content, message) => {
  await expect(read(content)).rejects.toMatchObject({ name: 'InputError', message: expect.stringContaining(message) });
});

it('takes no text, and no key of another object, for a repeated key', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', '"', '\\', ':', '{', '}', '"a":'), maxLength: 3 });
  const value = fc.anything({ key: text, values: [text, fc.nat()], maxDepth: 4 });
  const property = fc.asyncProperty(value, async (json) => {
    expect(await read(JSON.stringify(json))).toEqual(json);
  });
  await fc.assert(property, { seed: 1 });
});

it('apply runs no job under a plan that has its sites twice', async () => {
  const plan = saved('{\n"sites": {"etl.py:35": "NONE"},\n"sites": {}\n}');
  expect(await storageBench(['apply', plan, '--', 'spark-submit', 'etl.py'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('has the key "sites" twice, at line 2 and line 3.'),
  });
});
