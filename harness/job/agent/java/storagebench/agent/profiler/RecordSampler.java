package storagebench.agent.profiler;

import static storagebench.agent.SparkListenerCacheProfile.fields;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.SparkEnv;
import storagebench.agent.Reflect;

/**
 * Sizes some records of each cached RDD as objects, serialized and compressed, and times the
 * serializer on them.
 */
final class RecordSampler {
  private static final long SAMPLE_BYTES = 1 << 20;
  private static final int MOST_RECORDS = 2000;

  /** One record may be a whole partition, and a copy of it must not be what fills the heap. */
  private static final long LARGEST_COPIED_BLOCK_BYTES = Runtime.getRuntime().maxMemory() / 100;

  private static final double MOST_CPU_SHARE = 0.01;

  /**
   * The first rounds run before the JIT has compiled the serializer, so the fastest round counts.
   */
  private static final int ROUNDS = 3;

  private static final long ROUNDS_BUDGET_NS = 30_000_000;

  private static final class Counter extends FilterOutputStream {
    long bytes;

    /** The time of the stream behind this one. */
    long nextNs;

    Counter(OutputStream next) {
      super(next);
    }

    @Override
    public void write(int value) throws IOException {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] values, int offset, int length) throws IOException {
      bytes += length;
      if (out == null) return;
      long startNs = System.nanoTime();
      out.write(values, offset, length);
      nextNs += System.nanoTime() - startNs;
    }

    @Override
    public void flush() {}

    @Override
    public void close() throws IOException {
      if (out != null) out.close();
    }
  }

  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private final Set<Integer> sampled = new HashSet<>();
  private final long startNs = System.nanoTime();
  private long spentNs;
  private volatile ClassLoader jobClasses;

  /** -1 for a block that belongs to no RDD. */
  static int rddOf(Object block) {
    String name = block.toString();
    return name.startsWith("rdd_")
        ? Integer.parseInt(name.substring(4, name.lastIndexOf('_')))
        : -1;
  }

  void useClassLoader(ClassLoader loader) {
    jobClasses = loader;
  }

  /**
   * Samples the largest block in memory whose RDD has no sample yet. Null if there is none, or no
   * time for it.
   */
  Map<String, Object> sampleNext() throws ReflectiveOperationException, IOException {
    if (jobClasses == null || spentNs > MOST_CPU_SHARE * (System.nanoTime() - startNs)) return null;
    Thread.currentThread().setContextClassLoader(jobClasses);
    SparkEnv env = SparkEnv.get();
    Map<?, ?> entries =
        (Map<?, ?>) Reflect.field(Reflect.get(env.blockManager(), "memoryStore"), "entries");
    Object block = null;
    Object entry = null;
    // Walked, and never looked up, since a lookup changes the order of eviction.
    synchronized (entries) {
      for (Map.Entry<?, ?> each : entries.entrySet()) {
        int rdd = rddOf(each.getKey());
        if (rdd < 0
            || sampled.contains(rdd)
            || (entry != null && sizeOf(each.getValue()) <= sizeOf(entry))) continue;
        block = each.getKey();
        entry = each.getValue();
      }
    }
    if (block == null) return null;
    sampled.add(rddOf(block));
    long beforeNs = threads.getCurrentThreadCpuTime();
    try {
      return sample(env, block, entry);
    } catch (InvocationTargetException failure) {
      // Records that the serializer refuses rule out every level but MEMORY_ONLY.
      boolean isRefused = failure.getCause() instanceof java.io.NotSerializableException;
      return isRefused ? fields("kind", "unserializable", "rdd", rddOf(block)) : null;
    } finally {
      spentNs += threads.getCurrentThreadCpuTime() - beforeNs;
    }
  }

  private Map<String, Object> sample(SparkEnv env, Object block, Object entry)
      throws ReflectiveOperationException, IOException {
    boolean isObjects = Reflect.typeName(entry).equals("DeserializedMemoryEntry");
    List<Object> records = new ArrayList<>();
    long objectBytes =
        isObjects ? takeObjects(entry, records) : takeSerialized(env, block, entry, records);
    if (records.isEmpty()) return null;
    Object tag = Reflect.get(entry, "classTag");
    Object serializer =
        Reflect.call(
            Reflect.call(env.serializerManager(), "getSerializer", tag, true), "newInstance");
    Object codec = Reflect.call(Reflect.spark("io.CompressionCodec"), "createCodec", env.conf());
    Counter compressed = new Counter(null);
    Counter plain =
        new Counter((OutputStream) Reflect.call(codec, "compressedOutputStream", compressed));
    write(serializer, records, tag, plain);
    // The first use also loads the codec.
    Counter again =
        new Counter(
            (OutputStream) Reflect.call(codec, "compressedOutputStream", new Counter(null)));
    write(serializer, records, tag, again);
    long fastestNs = Long.MAX_VALUE;
    long totalNs = 0;
    for (int round = 0; round < ROUNDS && totalNs < ROUNDS_BUDGET_NS; round++) {
      long beforeNs = threads.getCurrentThreadCpuTime();
      write(serializer, records, tag, new Counter(null));
      long tookNs = threads.getCurrentThreadCpuTime() - beforeNs;
      fastestNs = Math.min(fastestNs, tookNs);
      totalNs += tookNs;
    }
    return fields(
        "kind",
        "records",
        "rdd",
        rddOf(block),
        "objectBytes",
        objectBytes,
        "serializedBytes",
        plain.bytes,
        "compressedBytes",
        compressed.bytes,
        "compressMs",
        Math.min(plain.nextNs, again.nextNs) / 1e6,
        "serializeMs",
        fastestNs / 1e6);
  }

  /** Returns their size as objects, as their share of what Spark estimated for the block. */
  private static long takeObjects(Object entry, List<Object> records)
      throws ReflectiveOperationException {
    Object values = Reflect.get(entry, "value");
    int length = Array.getLength(values);
    if (length == 0) return 0;
    double recordBytes = (double) sizeOf(entry) / length;
    int count =
        (int) Math.max(1, Math.min(Math.min(length, MOST_RECORDS), SAMPLE_BYTES / recordBytes));
    // Neighbours, since they compress as they would in the block.
    for (int index = (length - count) / 2; records.size() < count; index++)
      records.add(Array.get(values, index));
    return Math.round(recordBytes * count);
  }

  private static long takeSerialized(SparkEnv env, Object block, Object entry, List<Object> records)
      throws ReflectiveOperationException, IOException {
    // Off-heap bytes could be freed while they are being read.
    if (Reflect.get(entry, "memoryMode").toString().equals("OFF_HEAP")) return 0;
    Class<?> estimator = Reflect.spark("util.SizeEstimator");
    Object tag = Reflect.get(entry, "classTag");
    boolean mayBeOneRecord =
        Reflect.get(tag, "runtimeClass") != byte[].class && !tag.toString().endsWith("CachedBatch");
    if (mayBeOneRecord && sizeOf(entry) > LARGEST_COPIED_BLOCK_BYTES) return 0;
    try (InputStream bytes =
        (InputStream) Reflect.call(Reflect.get(entry, "buffer"), "toInputStream", false)) {
      Object iterator =
          Reflect.call(env.serializerManager(), "dataDeserializeStream", block, bytes, tag);
      long roughBytes = 0;
      while (roughBytes < SAMPLE_BYTES
          && records.size() < MOST_RECORDS
          && (Boolean) Reflect.call(iterator, "hasNext")) {
        Object record = Reflect.call(iterator, "next");
        records.add(record);
        roughBytes += (Long) Reflect.call(estimator, "estimate", record);
      }
    }
    return (Long) Reflect.call(estimator, "estimate", (Object) records.toArray());
  }

  private static void write(
      Object serializer, List<Object> records, Object tag, OutputStream target)
      throws ReflectiveOperationException {
    Object stream = Reflect.call(serializer, "serializeStream", target);
    Object scalaRecords =
        Reflect.call(
            Class.forName("scala.collection.JavaConverters"),
            "asScalaIterator",
            records.iterator());
    Reflect.call(stream, "writeAll", scalaRecords, tag);
    Reflect.call(stream, "close");
  }

  private static long sizeOf(Object entry) throws ReflectiveOperationException {
    return (Long) Reflect.call(entry, "size");
  }
}
