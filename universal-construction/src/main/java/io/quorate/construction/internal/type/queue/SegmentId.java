package io.quorate.construction.internal.type.queue;

import io.quorate.construction.internal.cell.ObjectNames;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Identifies a segment of a queue. No id is used twice.
 *
 * @param generation the version at which the queue last began from nothing. Versions only rise, so
 *     a later generation of the queue cannot meet a segment of an earlier one.
 * @param number counts from 0 in each generation
 */
public record SegmentId(long generation, long number) {
  private static final int DIGITS = 16;
  private static final int SUFFIX = ObjectNames.segmentPrefix("").length() + 2 * DIGITS;

  /** The name of its object. That begins with the queue's, and so needs no other rights. */
  public String nameIn(String queue) {
    return ObjectNames.segmentPrefix(queue)
        + HexFormat.of().toHexDigits(generation)
        + HexFormat.of().toHexDigits(number);
  }

  /** Returns null unless this is the name of a segment's object. */
  public static @Nullable SegmentId of(String object) {
    int generation = object.length() - 2 * DIGITS;
    if (object.length() <= SUFFIX
        || !object.substring(generation).chars().allMatch(HexFormat::isHexDigit)) {
      return null;
    }
    SegmentId id =
        new SegmentId(
            HexFormat.fromHexDigitsToLong(object, generation, generation + DIGITS),
            HexFormat.fromHexDigitsToLong(object, generation + DIGITS, object.length()));
    return id.nameIn(queueOf(object)).equals(object) ? id : null;
  }

  /** The queue to which a segment's object belongs. */
  public static String queueOf(String object) {
    return object.substring(0, object.length() - SUFFIX);
  }
}
