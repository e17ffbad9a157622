package io.quorate.construction.internal.object;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Text within a stored format, where it follows its length. */
public final class StoredText {
  private static final char REPLACEMENT = 0xFFFD;

  private StoredText() {}

  /**
   * Returns null unless the bytes are UTF-8. Replacing the bad ones would make the text up to three
   * times as long, so that it might not fit its field when it is written again.
   */
  public static @Nullable String decode(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    return text.indexOf(REPLACEMENT) < 0 || Arrays.equals(text.getBytes(UTF_8), bytes)
        ? text
        : null;
  }
}
