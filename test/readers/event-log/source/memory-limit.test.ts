import { describe, expect, it } from 'vitest';
import { ROOT, start } from '../../../support/processes.js';
import { CODECS } from './support.js';

const GIB_IN_KIB = 1024 * 1024;

function adviseWithin(gib, codec, NODE_OPTIONS = '') {
  const log = `${ROOT}test/readers/event-log/fixtures/search-log.${codec}`;
  const words = [process.execPath, `${ROOT}dist/bin/advise.js`, '--event-log', log];
  const script = `ulimit -v ${gib * GIB_IN_KIB} && exec "$@"`;
  return start('sh', ['-c', script, 'sh', ...words], { env: { NODE_OPTIONS } }).ended;
}

// Only Linux enforces the limit.
describe.runIf(process.platform === 'linux')('under a limit on address space', () => {
  it.each(CODECS.filter((codec) => codec !== 'zstd'))('%s is read', async (codec) => {
    expect(await adviseWithin(4, codec)).toMatchObject({ status: 0, stderr: '' });
  });

  it('zstd is refused in one line, whose remedy works', async () => {
    const { status, stderr } = await adviseWithin(4, 'zstd');
    expect([status, stderr]).toEqual([3, expect.stringMatching(/^advise: Cannot unpack zstd.*ulimit -v.*\n$/)]);
    const remedy = /NODE_OPTIONS=([\w-]+)/.exec(stderr)[1];
    expect(await adviseWithin(4, 'zstd', remedy)).toMatchObject({ status: 0, stderr: '' });
  });

  it('zstd is read where there is room for one WebAssembly program', async () => {
    expect(await adviseWithin(16, 'zstd')).toMatchObject({ status: 0, stderr: '' });
  });
});

// The limit at which Node starts and a library does not load is too narrow to hit, so the loading is turned off.
it.each(['lz4', 'snappy'])('%s is refused in one line where its native code does not load', async (codec) => {
  const log = `${ROOT}test/readers/event-log/fixtures/search-log.${codec}`;
  expect(
    await start(process.execPath, ['--no-addons', `${ROOT}dist/bin/advise.js`, '--event-log', log]).ended,
  ).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/^advise: Cannot unpack.*did not load.*ulimit -v.*\n$/),
  });
});
