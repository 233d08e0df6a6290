import { sum } from 'simple-statistics';
import { AS_WRITTEN, type CachePlan } from '../../core/spark/cache-plan.js';
import { StorageLevel } from '../../core/spark/storage-level.js';
import type { ProfiledRun, ProfiledSite } from '../../readers/event-log/profiled-run/profiled-run.js';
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

export function levelOf(site: ProfiledSite, plan: CachePlan): StorageLevel {
  return StorageLevel[plan.sites[site.id] ?? site.level ?? 'MEMORY_AND_DISK'];
}

/** Where no record was sampled. Pickles and column batches are bytes already. */
function serializedShare({ form }: ProfiledSite): number {
  return form === 'jvm-objects' ? SERIALIZED_RATIO.typical : 1;
}

/** A cache that kept no block has no known size, but its misses show that it is larger than the storage memory. */
export function objectBytes(site: ProfiledSite, { storageMemoryBytes }: ProfiledRun): number {
  if (site.sizeBytes === null) return site.misses > 0 ? storageMemoryBytes : 0;
  return site.objectBytes ?? site.sizeBytes / serializedShare(site);
}

export function serializedBytes(site: ProfiledSite, objects: number, compresses: boolean): number {
  const { sample } = site;
  if (sample !== null)
    return (objects * (compresses ? sample.compressedBytes : sample.serializedBytes)) / sample.objectBytes;
  return objects * serializedShare(site) * (compresses ? LZ4_RATIO.typical : 1);
}

export function rereads({ hits, misses }: ProfiledSite): number {
  return hits + misses;
}

function memoryNeedBytes(site: ProfiledSite, profiled: ProfiledRun, level: StorageLevel, compresses: boolean): number {
  if (!level.useMemory || level.useOffHeap) return 0;
  const objects = objectBytes(site, profiled);
  return (
    site.liveShare * level.replication * (level.deserialized ? objects : serializedBytes(site, objects, compresses))
  );
}

function observedMemoryShare(site: ProfiledSite): number {
  return rereads(site) === 0 ? 1 : (site.hits - site.diskHits) / rereads(site);
}

/**
 * All sites compete for one storage memory. Where the profiled run fell short, its misses show how much room there
 * really was, since the tasks' own work takes some.
 */
export function storageModel(profiled: ProfiledRun): (plan: CachePlan) => (site: ProfiledSite) => Storage {
  const writtenNeed = (site: ProfiledSite): number =>
    memoryNeedBytes(site, profiled, levelOf(site, AS_WRITTEN), profiled.compresses);
  const before = sum(profiled.sites.map(writtenNeed));
  const held = sum(profiled.sites.map((site) => observedMemoryShare(site) * writtenNeed(site)));
  const usableBytes = TUNING.usableMemoryShare * profiled.storageMemoryBytes;
  const room = held < before ? Math.min(held, profiled.storageMemoryBytes) : Math.max(held, usableBytes);
  const shortfall = (needBytes: number): number => (needBytes > room ? 1 - room / needBytes : 0);
  return (plan) => {
    const compresses = (plan.conf[COMPRESS_KEY] ?? String(profiled.compresses)) === 'true';
    const after = sum(profiled.sites.map((site) => memoryNeedBytes(site, profiled, levelOf(site, plan), compresses)));
    return (site) => {
      const level = levelOf(site, plan);
      const followsRun = levelOf(site, AS_WRITTEN).useMemory && shortfall(before) > 0 && after <= before;
      const missing = shortfall(after) * (followsRun ? (1 - observedMemoryShare(site)) / shortfall(before) : 1);
      const memoryShare = level.useOffHeap ? 1 : level.useMemory ? 1 - missing : 0;
      return { level, compresses, memoryShare, switchesToKryo: plan.conf[SERIALIZER_KEY] === KRYO };
    };
  };
}
