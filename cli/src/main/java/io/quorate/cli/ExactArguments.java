package io.quorate.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Recovers the exact bytes of the command's arguments. The JVM decodes them by the locale, and
 * silently replaces what does not fit, which would store another key or value than the one given.
 *
 * <p>This class decodes an argument as UTF-8, and represents each byte that is not valid UTF-8 by a
 * lone surrogate. In a value the surrogate becomes that byte again. A name with one is refused.
 */
final class ExactArguments {
  private static final int ESCAPE = 0xDC00;

  private ExactArguments() {}

  static String[] exact(String[] decoded) {
    if (Stream.of(decoded).allMatch(argument -> argument.chars().allMatch(c -> c < 0x80))) {
      return decoded;
    }
    try {
      String line = Files.readString(Path.of("/proc/self/cmdline"), ISO_8859_1);
      List<String> words = List.of(line.substring(0, line.length() - 1).split("\0", -1));
      // The command line has too few words if the Java launcher read some from an argument file.
      return words.size() <= decoded.length
          ? decoded
          : words.subList(words.size() - decoded.length, words.size()).stream()
              .map(word -> fromBytes(word.getBytes(ISO_8859_1)))
              .toArray(String[]::new);
    } catch (IOException notLinux) {
      return decoded;
    }
  }

  static String fromBytes(byte[] bytes) {
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(bytes.length);
    while (decoder.decode(in, out, true).isError()) {
      out.put((char) (ESCAPE | Byte.toUnsignedInt(in.get())));
    }
    return out.flip().toString();
  }

  static byte[] toBytes(String argument) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int c : argument.codePoints().toArray()) {
      if ((c & ~0xFF) == ESCAPE) {
        bytes.write(c);
      } else {
        bytes.writeBytes(Character.toString(c).getBytes(UTF_8));
      }
    }
    return bytes.toByteArray();
  }
}
