package storagebench.agent;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.URLDecoder;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.InflaterInputStream;

/** The level for each cache site, from a setting such as "etl.py:35=NONE,*=DISK_ONLY". */
final class Plan {
  private static final String EVERY_SITE = "*";
  private static final String PACKED = "@";
  private final Map<String, String> levels = new LinkedHashMap<>();
  private final Set<String> reached = ConcurrentHashMap.newKeySet();

  static Plan parse(String setting) throws ReflectiveOperationException, IOException {
    Plan plan = new Plan();
    for (String entry : unpacked(setting).split(",")) {
      if (entry.isEmpty()) continue;
      int equals = entry.lastIndexOf('=');
      String level = entry.substring(equals + 1);
      Levels.named(level);
      plan.levels.put(URLDecoder.decode(entry.substring(0, equals), "UTF-8"), level);
    }
    return plan;
  }

  /** A long plan is compressed, since the system limits each word of a command. */
  private static String unpacked(String setting) throws IOException {
    if (!setting.startsWith(PACKED)) return setting;
    byte[] packed = Base64.getDecoder().decode(setting.substring(PACKED.length()));
    InputStream bytes = new InflaterInputStream(new ByteArrayInputStream(packed));
    try (BufferedReader text = new BufferedReader(new InputStreamReader(bytes, "UTF-8"))) {
      return text.readLine();
    }
  }

  /** The level of the longest id that ends the site's path. Null leaves the site as written. */
  String levelAt(Site site) {
    String place = '/' + site.path + ':' + site.line;
    String id = EVERY_SITE;
    for (int slash = place.lastIndexOf('/');
        slash >= 0;
        slash = place.lastIndexOf('/', slash - 1)) {
      if (levels.containsKey(place.substring(slash + 1))) id = place.substring(slash + 1);
      if (levels.containsKey(place.substring(slash))) id = place.substring(slash);
    }
    reached.add(id);
    return levels.get(id);
  }

  void warnOfUnreachedSites() {
    for (String id : levels.keySet()) {
      if (!reached.contains(id))
        Driver.sayOnce(
            "The job cached nothing at " + id + ", so that part of the plan was not applied.");
    }
  }
}
