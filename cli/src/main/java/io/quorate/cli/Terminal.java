package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.internal.quorum.Text;
import java.io.BufferedOutputStream;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A command's surroundings. Text goes out as UTF-8 in every locale.
 *
 * @param interactive whether a person reads the output
 */
record Terminal(
    InputStream in,
    PrintStream out,
    PrintStream err,
    boolean interactive,
    Map<String, String> environment) {

  static Terminal system() {
    OutputStream out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out));
    return new Terminal(
        System.in,
        new PrintStream(out, true, UTF_8),
        new PrintStream(System.err, true, UTF_8),
        isTerminal(System.console()),
        System.getenv());
  }

  void complain(String message) {
    message.lines().forEach(line -> err.println("quorate: " + Text.escape(line)));
  }

  /** Java 22 to 24 have a console even when the output is redirected. */
  private static boolean isTerminal(@Nullable Console console) {
    try {
      return console != null && (boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }
}
