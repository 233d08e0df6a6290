package storagebench.agent.fingerprint;

/** 64-bit hashes. Java's own have 32 bits, and collide on short strings. */
public final class Hashes {
  private Hashes() {}

  /** The finalizer of SplitMix64, over both values. */
  public static long mix(long hash, long value) {
    long mixed = hash * 0x9e3779b97f4a7c15L + value + 1;
    mixed = (mixed ^ (mixed >>> 30)) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
    return mixed ^ (mixed >>> 31);
  }

  public static long of(String text) {
    long hash = 0xcbf29ce484222325L;
    for (int index = 0; index < text.length(); index++)
      hash = (hash ^ text.charAt(index)) * 0x100000001b3L;
    return mix(hash, text.length());
  }
}
