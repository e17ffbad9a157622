package io.quorate.client.internal.security;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.internal.wire.Strings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * A small text file, in any encoding that an editor may have used. It may hold secrets, so no
 * message shows its text.
 */
public record SecretFile(Path path, String text) {
  private static final int MAX_BYTES = 4 << 20;

  /** Reads UTF-8, or UTF-16 with a byte-order mark. Bytes that are neither become U+FFFD. */
  static SecretFile read(Path path) {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(path)) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    } catch (NoSuchFileException e) {
      throw bad(path, "there is no such file");
    } catch (AccessDeniedException e) {
      throw bad(path, "there is no permission to read it");
    } catch (IOException e) {
      throw bad(path, "cannot read it: " + e.getMessage());
    }
    if (bytes.length > MAX_BYTES) {
      throw bad(path, "it is larger than 4 MiB");
    }
    boolean wide = bytes.length > 0 && (bytes[0] == (byte) 0xFF || bytes[0] == (byte) 0xFE);
    // Files that were joined have a mark in the middle too.
    String text = new String(bytes, wide ? UTF_16 : UTF_8).replace("\uFEFF", "");
    if (text.indexOf(0) >= 0) {
      throw bad(path, "it is not text in UTF-8");
    }
    return new SecretFile(path, text);
  }

  /** The error for a fault in this file. The reason must not quote the file. */
  public IllegalArgumentException bad(String why) {
    return bad(path, why);
  }

  private static IllegalArgumentException bad(Path path, String why) {
    return new IllegalArgumentException(Strings.escape("\"" + path + "\": " + why));
  }

  @Override
  public String toString() {
    return path.toString();
  }
}
