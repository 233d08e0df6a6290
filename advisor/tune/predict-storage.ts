import { sum } from 'simple-statistics';
import { AS_WRITTEN, type CachePlan } from '../../core/spark/cache-plan.js';
import { StorageLevel } from '../../core/spark/storage-level.js';
import type { JobProfile, SiteProfile } from '../../readers/event-log/profile/job-profile.js';
import { LZ4_RATIO, SERIALIZED_RATIO } from '../inputs/cached-size.js';
import { TUNING } from './thresholds.js';

export const SERIALIZER_KEY = 'spark.serializer';
export const KRYO = 'org.apache.spark.serializer.KryoSerializer';
export const COMPRESS_KEY = 'spark.rdd.compress';

/** How a plan stores one site's data. */
export interface Storage {
  readonly level: StorageLevel;
  readonly compresses: boolean;
  readonly switchesToKryo: boolean;
  /** The share of its partitions that a later task finds in memory. */
  readonly memoryShare: number;
}

export function levelOf(site: SiteProfile, plan: CachePlan): StorageLevel {
  return StorageLevel[plan.sites[site.id] ?? site.level ?? 'MEMORY_AND_DISK'];
}

/** Where no record was sampled. Pickles and column batches are bytes already. */
function serializedShare({ form }: SiteProfile): number {
  return form === 'jvm-objects' ? SERIALIZED_RATIO.typical : 1;
}

/** A cache that kept no block has no known size, but its misses show that it is larger than the storage memory. */
export function objectBytes(site: SiteProfile, { storageMemoryBytes }: JobProfile): number {
  if (site.sizeBytes === null) return site.misses > 0 ? storageMemoryBytes : 0;
  return site.objectBytes ?? site.sizeBytes / serializedShare(site);
}

export function serializedBytes(site: SiteProfile, objects: number, compresses: boolean): number {
  const { sample } = site;
  if (sample !== null)
    return (objects * (compresses ? sample.compressedBytes : sample.serializedBytes)) / sample.objectBytes;
  return objects * serializedShare(site) * (compresses ? LZ4_RATIO.typical : 1);
}

export function rereads({ hits, misses }: SiteProfile): number {
  return hits + misses;
}

function memoryNeedBytes(site: SiteProfile, profile: JobProfile, level: StorageLevel, compresses: boolean): number {
  if (!level.useMemory || level.useOffHeap) return 0;
  const objects = objectBytes(site, profile);
  return (
    site.liveShare * level.replication * (level.deserialized ? objects : serializedBytes(site, objects, compresses))
  );
}

function observedMemoryShare(site: SiteProfile): number {
  return rereads(site) === 0 ? 1 : (site.hits - site.diskHits) / rereads(site);
}

/**
 * All sites compete for one storage memory. Where the profiled run fell short, its misses show how much room there
 * really was, since the tasks' own work takes some.
 */
export function storageModel(profile: JobProfile): (plan: CachePlan) => (site: SiteProfile) => Storage {
  const writtenNeed = (site: SiteProfile): number =>
    memoryNeedBytes(site, profile, levelOf(site, AS_WRITTEN), profile.compresses);
  const before = sum(profile.sites.map(writtenNeed));
  const held = sum(profile.sites.map((site) => observedMemoryShare(site) * writtenNeed(site)));
  const usableBytes = TUNING.usableMemoryShare * profile.storageMemoryBytes;
  const room = held < before ? Math.min(held, profile.storageMemoryBytes) : Math.max(held, usableBytes);
  const shortfall = (needBytes: number): number => (needBytes > room ? 1 - room / needBytes : 0);
  return (plan) => {
    const compresses = (plan.conf[COMPRESS_KEY] ?? String(profile.compresses)) === 'true';
    const after = sum(profile.sites.map((site) => memoryNeedBytes(site, profile, levelOf(site, plan), compresses)));
    return (site) => {
      const level = levelOf(site, plan);
      const followsRun = levelOf(site, AS_WRITTEN).useMemory && shortfall(before) > 0 && after <= before;
      const missing = shortfall(after) * (followsRun ? (1 - observedMemoryShare(site)) / shortfall(before) : 1);
      const memoryShare = level.useOffHeap ? 1 : level.useMemory ? 1 - missing : 0;
      return { level, compresses, memoryShare, switchesToKryo: plan.conf[SERIALIZER_KEY] === KRYO };
    };
  };
}
