export const COST_GROUPS = ['reading', 'size-estimation', 'gc', 'serialization', 'disk'] as const;
export type CostGroup = (typeof COST_GROUPS)[number];

interface Meaning {
  /** What the coefficient multiplies. Bytes and records are those that one core handles. */
  readonly per: 'byte' | 'record' | 'wave' | 'pass';
  readonly group: CostGroup;
  readonly description: string;
}

function meaning(per: Meaning['per'], group: CostGroup, description: string): Meaning {
  return { per, group, description };
}

/** Every rate that a cost profile holds, in seconds for each unit. */
export const COEFFICIENTS = {
  wave: meaning('wave', 'reading', 'Starting a wave of tasks'),
  scanByte: meaning('byte', 'reading', 'Handing cached objects to the action'),
  scanRecord: meaning('record', 'reading', 'Handing cached objects to the action'),
  estimateByte: meaning(
    'byte',
    'size-estimation',
    "Spark's size estimator, for the headers and pointers that it visits",
  ),
  estimateRecord: meaning('record', 'size-estimation', "Spark's size estimator, for the records that it visits"),
  retainByte: meaning('byte', 'gc', 'Collections that copy objects into the cache'),
  pressureByte: meaning(
    'byte',
    'gc',
    'Collections in each action, for cached objects times the share of the heap they take',
  ),
  serializeByte: meaning('byte', 'serialization', 'Kryo writing, by the bytes of headers and pointers'),
  serializeRecord: meaning('record', 'serialization', 'Kryo writing'),
  deserializeByte: meaning('byte', 'serialization', 'Kryo reading, by the bytes of headers and pointers'),
  deserializeRecord: meaning('record', 'serialization', 'Kryo reading'),
  javaSerializeByte: meaning(
    'byte',
    'serialization',
    "Java's serializer writing, by the bytes of headers and pointers",
  ),
  javaSerializeRecord: meaning('record', 'serialization', "Java's serializer writing"),
  javaDeserializeByte: meaning(
    'byte',
    'serialization',
    "Java's serializer reading, by the bytes of headers and pointers",
  ),
  javaDeserializeRecord: meaning('record', 'serialization', "Java's serializer reading"),
  copyByte: meaning('byte', 'serialization', 'Moving stored bytes into or out of a block'),
  compressByte: meaning('byte', 'serialization', 'LZ4 compressing, by the stored size'),
  decompressByte: meaning('byte', 'serialization', 'LZ4 decompressing, by the stored size'),
  diskWriteByte: meaning('byte', 'disk', 'Writing to the page cache'),
  diskReadByte: meaning('byte', 'disk', 'Reading from the page cache'),
  query: meaning('pass', 'reading', 'Planning and compiling a DataFrame query'),
  columnEncodeByte: meaning('byte', 'serialization', 'Turning rows into column batches'),
  columnEncodeRecord: meaning('record', 'serialization', 'Turning rows into column batches'),
  columnScanByte: meaning('byte', 'reading', 'Reading column batches'),
  columnScanRecord: meaning('record', 'reading', 'Reading column batches'),
  pickleWave: meaning('wave', 'reading', 'Starting a wave of Python tasks'),
  pickleEncodeByte: meaning('byte', 'serialization', 'Pickling, and sending the pickles to the JVM'),
  pickleEncodeRecord: meaning('record', 'serialization', 'Pickling, and sending the pickles to the JVM'),
  pickleScanByte: meaning('byte', 'serialization', 'Sending pickles to Python, and unpickling'),
  pickleScanRecord: meaning('record', 'serialization', 'Sending pickles to Python, and unpickling'),
} as const;

export type CoefficientId = keyof typeof COEFFICIENTS;
export const COEFFICIENT_IDS = Object.keys(COEFFICIENTS) as CoefficientId[];
