package io.quorate.construction.internal.object;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;

/**
 * The proof, on its primary, that a transaction has committed. It stays until the transaction's
 * other intents have been applied.
 *
 * @param version that of all names which the transaction wrote
 * @param secondaries those names, without the primary
 */
public record CommitRecord(long id, long version, List<String> secondaries) {
  /** The most names that a transaction may write. */
  public static final int MAX_NAMES = 512;

  /** At least the size of its encoding. */
  public int weight() {
    return 32 + secondaries.stream().mapToInt(name -> 2 + name.getBytes(UTF_8).length).sum();
  }

  void write(BinaryWriter out) {
    writeNames(secondaries, out.putLong(id).putLong(version));
  }

  static CommitRecord read(BinaryReader in) {
    return new CommitRecord(in.getLong(), in.getLong(), readNames(in));
  }

  public static void writeNames(List<String> names, BinaryWriter out) {
    out.putAll(names, (name, to) -> to.putText(name));
  }

  public static List<String> readNames(BinaryReader in) {
    List<String> names = in.getAll(BinaryReader::getName);
    in.check(names.size() < MAX_NAMES);
    return names;
  }
}
