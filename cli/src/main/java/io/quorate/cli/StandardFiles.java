package io.quorate.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** The files behind the standard streams, which tell where those streams lead. */
record StandardFiles(Path in, Path out, Path err) {
  static final StandardFiles OF_PROCESS =
      new StandardFiles(Path.of("/dev/stdin"), Path.of("/dev/stdout"), Path.of("/dev/stderr"));

  private static final Path NULL_DEVICE = Path.of("/dev/null");

  /** For streams in memory. No file can have these names. */
  static final StandardFiles NONE =
      new StandardFiles(
          NULL_DEVICE.resolve("in"), NULL_DEVICE.resolve("out"), NULL_DEVICE.resolve("err"));

  private static final Pattern TERMINAL_DEVICE = Pattern.compile("/dev/(pts/.+|tty.*|console)");

  /** Whether the name means standard input. A regular file is better opened by its name. */
  boolean namesInput(Path file) {
    return isDash(file) || (isSame(file, in) && !Files.isRegularFile(file));
  }

  boolean namesOutput(Path file) {
    return isDash(file) || isSame(file, out);
  }

  /** Whether messages would end up among what is written to the file, as after {@code 2>&1}. */
  boolean alsoGetsErrors(Path file) {
    return isSame(file, err) && !isSame(file, NULL_DEVICE);
  }

  /** {@link System#console} cannot tell this for one stream, because it asks about two at once. */
  static boolean isTerminal(Path file) {
    try {
      return TERMINAL_DEVICE.matcher(file.toRealPath().toString()).matches();
    } catch (IOException pipeOrSocket) {
      return false;
    }
  }

  private static boolean isDash(Path file) {
    return file.toString().equals("-");
  }

  private static boolean isSame(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException absent) {
      return false;
    }
  }
}
