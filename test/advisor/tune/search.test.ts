import { describe, expect, it } from 'vitest';
import { bestPredicted } from '../../../advisor/tune/candidates.js';
import { checksFor } from '../../../advisor/tune/checks.js';
import { conclude, predictedAlone } from '../../../advisor/tune/conclude.js';
import { editsFor } from '../../../advisor/tune/edits.js';
import { Predictor } from '../../../advisor/tune/predict-saving.js';
import { KRYO, SERIALIZER_KEY } from '../../../advisor/tune/predict-storage.js';
import { Search } from '../../../advisor/tune/search.js';
import { TUNING } from '../../../advisor/tune/thresholds.js';
import { DEFAULT_PROFILE } from '../../../core/profile/profile.js';
import { AS_WRITTEN } from '../../../core/spark/cache-plan.js';
import { StorageLevel } from '../../../core/spark/storage-level.js';
import { allSafe, checkedAs, recordedRun, withSite } from './profiled-runs.js';

const [SLOW, GRAPHX, PYSPARK] = (
  await Promise.all(['slow-source', 'graphx-short-of-memory', 'pyspark'].map(recordedRun))
).map(allSafe);
const PROFILED = { purpose: 'profile', plan: AS_WRITTEN, status: 'ok', seconds: 9, commandSeconds: 12 };
const at = (site, level) => ({ ...AS_WRITTEN, sites: { [site.id]: level } });

function begun(profiled, settings = {}) {
  const search = new Search(profiled, { runsAllowed: 10, ...settings });
  search.tell(PROFILED);
  return search;
}
const levelsOf = (profiled, settings?) =>
  begun(profiled, settings).changes.flatMap(({ sites }) => Object.values(sites));

describe('the candidates', () => {
  const [print] = checkedAs()[0].fingerprints;
  const WITH_DISK = ['DISK_ONLY', 'MEMORY_AND_DISK', 'MEMORY_AND_DISK_SER'];

  it.each([
    ['a hazard', { hazards: ['random'] }, false],
    ['row ids after it', { after: ['random'] }, false],
    ['a source that changed', { sources: 'changed' }, false],
    ['a source that was not listed', { sources: null }, true],
    ['no fingerprint', { fingerprints: [] }, true],
    ['one fingerprint', { fingerprints: [print, 'out-of-time'] }, true],
  ])(
    'never remove or recompute a cache with %s, and follow --vouch only where that leaves it unknown',
    (_, changes, isUnknown) => {
      const profiled = withSite(SLOW, { checked: [...checkedAs(), ...checkedAs(changes)] });
      expect(levelsOf(profiled).sort()).toEqual(WITH_DISK);
      expect(levelsOf(profiled, { vouched: [SLOW.sites[0].id] }).includes('NONE')).toBe(isUnknown);
    },
  );

  it('keep as objects the records that differ when computed again, since the job may change them', () => {
    expect(
      levelsOf(withSite(SLOW, { checked: checkedAs({ fingerprints: [print, { ...print, hash: 'b' }] }) })),
    ).toEqual(['MEMORY_AND_DISK']);
  });

  it.each([
    [1 + 1e-13, true],
    [1 + 1e-9, false],
  ])('take sums that differ by a factor of %d for the same: %s', (factor, isSame) => {
    const fingerprints = [1e9, 1e9 * factor].map((sum) => ({ ...print, sums: [sum], magnitudes: [sum] }));
    expect(levelsOf(withSite(SLOW, { checked: checkedAs({ fingerprints }) })).includes('NONE')).toBe(isSame);
  });

  it('never serialize records that cannot be serialized', () => {
    expect(levelsOf(withSite(SLOW, { isSerializable: false }))).toEqual(['NONE']);
  });

  it('keep a second copy, and leave a custom level alone', () => {
    const copies = levelsOf(withSite(SLOW, { level: 'MEMORY_ONLY_2' })).map((level) => StorageLevel[level].replication);
    expect(new Set(copies)).toEqual(new Set([2]));
    expect(levelsOf(withSite(SLOW, { level: null }))).toEqual([]);
  });

  it('are only levels that PySpark has, and no Kryo for pickles', () => {
    expect(levelsOf(withSite(PYSPARK, {})).sort()).toEqual(['DISK_ONLY', 'MEMORY_AND_DISK_SER', 'NONE']);
    expect(begun(PYSPARK).changes.flatMap(({ conf }) => Object.keys(conf))).toEqual(['spark.rdd.compress']);
  });

  it("change all of GraphX's sites together, through its setting where the language has it", () => {
    const search = begun(GRAPHX);
    const { plan } = predictedAlone(search);
    expect(Object.keys(plan.sites)).toHaveLength(GRAPHX.sites.length);
    expect(new Set(Object.values(plan.sites).map((level) => StorageLevel[level].useDisk))).toEqual(new Set([true]));
    expect(editsFor(plan, search, 'scala')[0].code).toContain('GraphLoader.edgeListFile(');
    expect(editsFor(plan, search, 'python')[0].code).toContain('storage-bench apply');
  });

  it('do not slip Kryo into the trial of a level that keeps objects', () => {
    const sample = { objectBytes: 1e6, serializedBytes: 1e6, compressedBytes: 1e6, serializeSeconds: 0.016 };
    const sites = GRAPHX.sites.map((site) => ({ ...site, sample }));
    const search = begun({ ...GRAPHX, sites });
    const changes = search.changes.filter((each) => Object.values(each.sites).every((at) => at === 'MEMORY_AND_DISK'));
    const { plan } = bestPredicted(search.predictor, changes);
    const withKryo = { ...plan, conf: { ...plan.conf, [SERIALIZER_KEY]: KRYO } };
    const gain = search.predictor.saving(withKryo).seconds - search.predictor.saving(plan).seconds;
    expect(gain).toBeGreaterThan(TUNING.leastSaving * GRAPHX.seconds);
    expect([Object.keys(plan.sites).length, plan.conf[SERIALIZER_KEY]]).toEqual([sites.length, undefined]);
  });
});

describe('the search', () => {
  const WORKS = {
    hits: 12,
    misses: 0,
    sizeBytes: 1e5,
    objectBytes: 1e5,
    computeSeconds: 6,
    storeSeconds: 0.05,
    gcSeconds: 0,
  };

  it('spends no run where the cache works, and keeps the job', () => {
    const search = begun(withSite(SLOW, WORKS));
    expect([search.ask(), conclude(search, 'java').verdict]).toEqual([null, 'keep']);
    expect(search.predictor.saving(at(SLOW.sites[0], 'NONE')).high).toBeLessThan(0);
  });

  it.each([
    ['a column that no query reads', { api: 'dataframe', form: 'column-batches', hasUnreadColumn: true }],
    ['pickling that was not measured', { form: 'pickles', includesPickling: true }],
  ])('tries a removal that is predicted to lose, where %s may be all of the cost', (_, changes) => {
    const search = begun(withSite(SLOW, { ...WORKS, ...changes }));
    const removal = at(SLOW.sites[0], 'NONE');
    expect(search.predictor.saving(removal).seconds).toBeLessThan(0);
    expect(search.ask()).toMatchObject({ purpose: 'search', plan: removal });
  });

  it('predicts that a disk saves the time of the misses, and no more', () => {
    const [site] = SLOW.sites;
    const missSeconds = (site.computeSeconds * site.misses) / (site.misses + site.firstComputations) / SLOW.taskSlots;
    const { seconds } = new Predictor(SLOW).saving(at(site, 'MEMORY_AND_DISK'));
    expect(seconds / missSeconds).toBeGreaterThan(0.8);
    expect(seconds).toBeLessThan(missSeconds + site.storeSeconds);
  });

  it("prices the disk by the cost profile's rate", () => {
    const { coefficients } = DEFAULT_PROFILE;
    const slowDisk = { ...DEFAULT_PROFILE, coefficients: { ...coefficients, diskReadByte: { value: 1e-5 } } };
    const savingWith = (costs) => new Predictor(SLOW, costs).saving(at(SLOW.sites[0], 'DISK_ONLY')).seconds;
    expect([savingWith(DEFAULT_PROFILE) > 0, savingWith(slowDisk) < 0]).toEqual([true, true]);
  });

  it('removes 2,000 small caches together, and keeps those among them that pay', () => {
    const site = (line) => ({
      ...SLOW.sites[0],
      ...{
        ...WORKS,
        id: `Job.java:${line}`,
        line,
        parents: [],
        sharesRddsWith: [],
        peakMemoryBytes: 0,
        sizeBytes: 10,
        objectBytes: 10,
      },
      ...(line % 10 === 0 ? { computeSeconds: 0.01, storeSeconds: 0 } : { computeSeconds: 0, storeSeconds: 0.005 }),
    });
    const search = begun({ ...SLOW, sites: Array.from({ length: 2000 }, (_, line) => site(line)) });
    const removed = Object.keys(search.ask().plan.sites);
    expect([removed.length, removed.filter((id) => id.endsWith('0'))]).toEqual([1800, []]);
    expect(search.changes.length).toBeLessThan(120);
  });
});

it("fingerprints the job's own caches, but no library's that pays, none that reads a database, and none beside a stream", () => {
  expect(checksFor(withSite(SLOW, {})).datasets).toEqual([1]);
  expect(checksFor(GRAPHX).datasets).toEqual([]);
  expect(checksFor(withSite(SLOW, { hazards: ['database'] })).datasets).toEqual([]);
  expect(checksFor({ ...withSite(SLOW, {}), accesses: [{ command: { name: 'Stream' } }] }).datasets).toEqual([]);
});

it.each([
  ['job.py:6', 'MEMORY_AND_DISK_SER', '.persist(StorageLevel.MEMORY_AND_DISK)'],
  ['job.py:11', 'NONE', 'delete .cache() or .persist()'],
  ['job.py:14', 'DISK_ONLY', "CACHE TABLE t OPTIONS ('storageLevel' 'DISK_ONLY')"],
  ['job.py:16', 'DISK_ONLY', '.cacheTable("u", StorageLevel.DISK_ONLY)'],
])('the edit at %s for %s is %s', (site, level, code) => {
  expect(editsFor({ ...AS_WRITTEN, sites: { [site]: level } }, begun(PYSPARK), 'python')).toMatchObject([
    { site, level, code },
  ]);
});
