package storagebench.agent;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;

/**
 * The entry point for -javaagent. A class that cannot be hooked loads unchanged, and the event log
 * says so.
 */
public final class Agent implements ClassFileTransformer {
  private Agent() {}

  public static void premain(String arguments, Instrumentation instrumentation) {
    // Loaded here, since a class that first loads inside a transformer can end in a
    // ClassCircularityError.
    Hook.values();
    instrumentation.addTransformer(new Agent());
  }

  @Override
  public byte[] transform(
      ClassLoader loader, String name, Class<?> redefined, ProtectionDomain domain, byte[] bytes) {
    if (name == null || !name.startsWith("org/apache/")) return null;
    for (Hook hook : Hook.values()) {
      if (!hook.className.equals(name)) continue;
      try {
        return ClassEditor.edit(hook, loader, bytes);
      } catch (Exception | LinkageError failure) {
        Driver.problem("The agent cannot hook " + hook.subject + " in this Spark", failure);
      }
    }
    return null;
  }
}
