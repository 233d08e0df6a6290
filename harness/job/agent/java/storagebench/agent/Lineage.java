package storagebench.agent;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.TreeSet;

/** What a dataset is computed from, and the hazards on the way. */
final class Lineage {
  final Set<String> hazards = new TreeSet<>();
  final Set<Source> sources = new LinkedHashSet<>();

  void add(Lineage parent) {
    hazards.addAll(parent.hazards);
    sources.addAll(parent.sources);
  }
}
