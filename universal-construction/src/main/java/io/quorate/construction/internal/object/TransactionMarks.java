package io.quorate.construction.internal.object;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What transactions that are under way have left on a name. Adding or removing a mark moves no
 * version, so a transaction that aborts leaves no trace for a compare-and-set or a watch.
 */
public record TransactionMarks(
    @Nullable Intent intent, @Nullable TransactionPin pin, List<CommitRecord> records) {
  public static final TransactionMarks NONE = new TransactionMarks(null, null, List.of());

  private static final int HAS_INTENT = 1;
  private static final int HAS_PIN = 2;

  public boolean isEmpty() {
    return intent == null && pin == null && records.isEmpty();
  }

  /** An attempt prepares one state for each name, so an intent's id stands for all of it. */
  boolean isSameAs(TransactionMarks other) {
    return (intent == null ? other.intent == null : other.hasIntent(intent.id()))
        && Objects.equals(pin, other.pin)
        && records.equals(other.records);
  }

  /** About what the marks take in memory. */
  public int weight() {
    int weight = intent == null ? 0 : 256 + intent.after().bytes().length;
    for (CommitRecord record : records) {
      weight += record.weight();
    }
    return weight;
  }

  public boolean hasIntent(long id) {
    return intent != null && intent.id() == id;
  }

  /** The version with which this transaction committed, or 0 if it has no record here. */
  public long versionOf(long id) {
    return records.stream()
        .filter(r -> r.id() == id)
        .mapToLong(CommitRecord::version)
        .max()
        .orElse(0);
  }

  public TransactionMarks withIntent(@Nullable Intent next) {
    return new TransactionMarks(next, pin, records);
  }

  public TransactionMarks withPin(@Nullable TransactionPin next) {
    return new TransactionMarks(intent, next, records);
  }

  public TransactionMarks withRecord(CommitRecord added) {
    return new TransactionMarks(
        intent, pin, Stream.concat(records.stream(), Stream.of(added)).toList());
  }

  public TransactionMarks withoutRecord(long id) {
    return new TransactionMarks(intent, pin, records.stream().filter(r -> r.id() != id).toList());
  }

  void write(BinaryWriter out) {
    out.putByte((intent != null ? HAS_INTENT : 0) | (pin != null ? HAS_PIN : 0));
    if (intent != null) {
      intent.write(out);
    }
    if (pin != null) {
      pin.write(out);
    }
    out.putAll(records, CommitRecord::write);
  }

  static TransactionMarks read(BinaryReader in) {
    int flags = in.getUnsignedByte();
    in.check((flags & ~(HAS_INTENT | HAS_PIN)) == 0);
    return new TransactionMarks(
        (flags & HAS_INTENT) != 0 ? Intent.read(in) : null,
        (flags & HAS_PIN) != 0 ? TransactionPin.read(in) : null,
        in.getAll(CommitRecord::read));
  }
}
