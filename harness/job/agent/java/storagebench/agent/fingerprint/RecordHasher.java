package storagebench.agent.fingerprint;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.api.java.function.FlatMapFunction;
import storagebench.agent.Reflect;

/** Fingerprints a partition by what its records hold. It fails on a record that it cannot read. */
public final class RecordHasher implements FlatMapFunction<Iterator<Object>, byte[]> {
  private static final long serialVersionUID = 1;

  @Override
  public Iterator<byte[]> call(Iterator<Object> records) throws ReflectiveOperationException {
    Walk walk = new Walk();
    while (records.hasNext()) walk.add(records.next());
    return Collections.singleton(walk.print.encoded()).iterator();
  }

  private enum Kind {
    TEXT,
    ROW,
    SCALA_SEQUENCE,
    SCALA_SET,
    SCALA_MAP,
    WRITABLE,
    FIELDS
  }

  private static final class Walk {
    /** Deeper than this, a record most likely refers to itself. */
    private static final int MOST_DEPTH = 200;

    /** Sums of larger numbers could overflow. */
    private static final double LARGEST_SUMMED = 1e200;

    final Fingerprint print = new Fingerprint();
    private final Map<Class<?>, Kind> kinds = new HashMap<>();
    private final Map<Class<?>, List<Field>> fields = new HashMap<>();
    private double[] numbers = new double[64];
    private long[] places = new long[64];
    private int count;
    private Object previous;
    private long previousContent;

    void add(Object record) throws ReflectiveOperationException {
      count = 0;
      long hash = hash(record, 0, 0);
      long content = hash;
      for (int index = 0; index < count; index++) {
        print.addNumber(numbers[index], places[index], hash);
        content = Hashes.mix(content, Double.doubleToLongBits(numbers[index]));
      }
      if (record == previous && print.records > 0 && content != previousContent) print.reused++;
      previous = record;
      previousContent = content;
      print.records++;
      print.hash += hash;
    }

    /** `place` stands for the way from the record to this value. */
    private long hash(Object value, long place, int depth) throws ReflectiveOperationException {
      if (value == null) return 1;
      if (value instanceof String) return Hashes.of((String) value);
      if (value instanceof Double || value instanceof Float)
        return note(((Number) value).doubleValue(), place);
      if (value instanceof Long || value instanceof Integer)
        return Hashes.mix(2, ((Number) value).longValue());
      if (value.getClass() == Date.class) return Hashes.mix(7, ((Date) value).getTime());
      if (depth > MOST_DEPTH) throw new IllegalArgumentException("A record is nested too deeply.");
      if (value.getClass().isArray()) return hashArray(value, place, depth);
      if (value instanceof Map) return hashEntries(((Map<?, ?>) value).entrySet(), place, depth);
      if (value instanceof Set) return hashUnordered((Set<?>) value, place, depth);
      if (value instanceof Collection)
        return hashArray(((Collection<?>) value).toArray(), place, depth);
      switch (kindOf(value.getClass())) {
        case TEXT:
          return Hashes.of(value.toString());
        case ROW:
          return hashArray(Reflect.field(value, "values"), place, depth);
        case SCALA_SEQUENCE:
          return hashArray(Reflect.list(value).toArray(), place, depth);
        case SCALA_SET:
          return hashUnordered(Reflect.list(value), place, depth);
        case SCALA_MAP:
          return hashEntries(Reflect.list(value), place, depth);
        case WRITABLE:
          // Hadoop fills the same object for each record.
          print.reused++;
          return 0;
        default:
          return hashFields(value, place, depth);
      }
    }

    private long note(double number, long place) {
      if (!(Math.abs(number) < LARGEST_SUMMED)) return Double.doubleToLongBits(number);
      if (count == numbers.length) {
        numbers = Arrays.copyOf(numbers, 2 * count);
        places = Arrays.copyOf(places, 2 * count);
      }
      numbers[count] = number;
      places[count++] = place;
      return 3;
    }

    private long hashArray(Object array, long place, int depth)
        throws ReflectiveOperationException {
      int length = Array.getLength(array);
      long hash = 4;
      long first = Hashes.mix(place, depth);
      for (int index = 0; index < length; index++) {
        long own;
        if (array instanceof double[]) own = note(((double[]) array)[index], first + index);
        else if (array instanceof byte[]) own = ((byte[]) array)[index];
        else if (array instanceof Object[])
          own = hash(((Object[]) array)[index], first + index, depth + 1);
        else own = hash(Array.get(array, index), first + index, depth + 1);
        hash = Hashes.mix(hash, own);
      }
      return hash;
    }

    private long hashUnordered(Iterable<?> elements, long place, int depth)
        throws ReflectiveOperationException {
      long hash = 5;
      for (Object element : elements) hash += Hashes.mix(0, hash(element, place, depth + 1));
      return hash;
    }

    private long hashEntries(Iterable<?> entries, long place, int depth)
        throws ReflectiveOperationException {
      long hash = 6;
      for (Object entry : entries) {
        boolean isJavas = entry instanceof Map.Entry;
        Object key = isJavas ? ((Map.Entry<?, ?>) entry).getKey() : Reflect.call(entry, "_1");
        Object value = isJavas ? ((Map.Entry<?, ?>) entry).getValue() : Reflect.call(entry, "_2");
        long keyHash = hash(key, place, depth + 1);
        hash += Hashes.mix(keyHash, hash(value, Hashes.mix(place, keyHash), depth + 1));
      }
      return hash;
    }

    private long hashFields(Object value, long place, int depth)
        throws ReflectiveOperationException {
      List<Field> own = fields.computeIfAbsent(value.getClass(), Walk::contentFields);
      Object[] values = new Object[own.size()];
      for (int index = 0; index < values.length; index++) values[index] = own.get(index).get(value);
      return Hashes.mix(value.getClass().getName().hashCode(), hashArray(values, place, depth));
    }

    private static List<Field> contentFields(Class<?> owner) {
      List<Field> found = new ArrayList<>();
      for (Class<?> type = owner; type != null; type = type.getSuperclass()) {
        for (Field field : type.getDeclaredFields()) {
          if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) != 0) continue;
          field.setAccessible(true);
          found.add(field);
        }
      }
      return found;
    }

    private Kind kindOf(Class<?> type) throws ReflectiveOperationException {
      Kind kind = kinds.get(type);
      if (kind == null) kinds.put(type, kind = classify(type));
      return kind;
    }

    private static Kind classify(Class<?> type) throws ReflectiveOperationException {
      // The fields of Java's own classes are closed, and its values, such as a UUID, print in full.
      if (Enum.class.isAssignableFrom(type)
          || (type.getName().startsWith("java.")
              && type.getMethod("toString").getDeclaringClass() != Object.class)) return Kind.TEXT;
      if (is(type, "org.apache.spark.sql.catalyst.expressions.GenericRow")) return Kind.ROW;
      if (is(type, "scala.collection.Map")) return Kind.SCALA_MAP;
      if (is(type, "scala.collection.Set")) return Kind.SCALA_SET;
      if (is(type, "scala.collection.Iterable")) return Kind.SCALA_SEQUENCE;
      if (is(type, "org.apache.hadoop.io.Writable") && !type.getName().endsWith(".NullWritable"))
        return Kind.WRITABLE;
      return Kind.FIELDS;
    }

    private static boolean is(Class<?> type, String name) throws ClassNotFoundException {
      return Class.forName(name).isAssignableFrom(type);
    }
  }
}
