package io.quorate.construction.internal.codec;

import io.quorate.construction.internal.codec.PreservingCodec.Decoded;
import io.quorate.primitives.Codec;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Protects unknown fields when a {@link PreservingCodec} is inside another codec, such as one that
 * compresses. The outer codec calls only {@code decode} and {@code encode}, so the fields cannot be
 * kept, and the inner one has no way but the thread to say that it skipped some.
 */
public final class SkippedFields {
  /** Set only during one decode, so that no thread keeps anything of ours afterwards. */
  private static final ThreadLocal<@Nullable List<String>> PATHS = new ThreadLocal<>();

  private SkippedFields() {}

  /** Whether this thread is decoding a state that it may write back. */
  public static boolean isWatched() {
    return PATHS.get() != null;
  }

  /** Says that the value being decoded lacks the stored field at {@code path}. */
  public static void report(String path) {
    List<String> paths = PATHS.get();
    if (paths != null) {
      paths.add(path);
    }
  }

  /** Decodes with any codec. The result refuses to encode if a field was reported meanwhile. */
  static <T> Decoded<T> decodeWatching(Codec<T> codec, byte[] bytes) {
    List<String> outer = PATHS.get();
    List<String> paths = new ArrayList<>();
    PATHS.set(paths);
    try {
      return new Decoded<>(
          codec.decode(bytes),
          next -> {
            if (!paths.isEmpty()) {
              throw new IllegalArgumentException(
                  "the stored field %s is unknown to this version, and the codec %s cannot keep it"
                      .formatted(paths.get(0), codec.type()));
            }
            return codec.encode(next);
          });
    } finally {
      PATHS.set(outer);
    }
  }
}
