package storagebench.agent;

import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.spark.scheduler.SparkListenerEvent;

/**
 * What the agent writes into the event log. The History Server skips an event whose class it does
 * not have.
 */
public final class SparkListenerCacheProfile implements SparkListenerEvent {
  public final String kind;
  public final Map<String, Object> fields;

  /** A History Server that has this jar makes the event this way, and then sets its fields. */
  public SparkListenerCacheProfile() {
    this(null, null);
  }

  public SparkListenerCacheProfile(String kind, Map<String, Object> fields) {
    this.kind = kind;
    this.fields = fields;
  }

  /** Takes names and values in turn. */
  public static LinkedHashMap<String, Object> fields(Object... pairs) {
    LinkedHashMap<String, Object> fields = new LinkedHashMap<>();
    for (int index = 0; index < pairs.length; index += 2)
      fields.put((String) pairs[index], pairs[index + 1]);
    return fields;
  }
}
