import { formatBytes } from '../../../core/units.js';
import { formatMetric } from '../../../harness/measure/metrics.js';
import type { Microbenchmarks } from '../../../harness/measure/results.js';
import { section, textTable } from '../../text/blocks.js';

export function microbenchmarksSection(microbenchmarks: Microbenchmarks | null): string {
  if (microbenchmarks === null) return '';
  const { serializers, disk } = microbenchmarks;
  const rows = serializers.map((serializer: Microbenchmarks['serializers'][number]): string[] => [
    serializer.name,
    ...[serializer.bytesPerRecord, serializer.encodeNsPerRecord, serializer.decodeNsPerRecord].map(
      (figure: number): string => formatMetric(Math.round(figure), 'count'),
    ),
  ]);
  return section(
    '## Microbenchmarks',
    'These describe the machine: the serializers are timed on a fixed six-field log record, not on the data above.',
    textTable(['Serializer', 'Bytes per record', 'Encode, ns per record', 'Decode, ns per record'], rows),
    `Disk: ${formatBytes(disk.writeBytesPerSecond)}/s written and synced; ` +
      `${formatBytes(disk.cachedReadBytesPerSecond)}/s read back from the page cache.`,
  );
}
