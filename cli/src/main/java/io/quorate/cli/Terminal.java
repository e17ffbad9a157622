package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.internal.wire.Strings;
import java.io.BufferedOutputStream;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The standard streams and the environment variables of a command, which tests can replace. Text
 * goes out as UTF-8 in every locale.
 *
 * @param interactive whether a person reads the output
 * @param files where the three streams lead
 */
record Terminal(
    InputStream in,
    PrintStream out,
    PrintStream err,
    boolean interactive,
    Map<String, String> environment,
    StandardFiles files) {

  static Terminal system() {
    OutputStream out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out));
    return new Terminal(
        System.in,
        new PrintStream(out, true, UTF_8),
        new PrintStream(System.err, true, UTF_8),
        isTerminal(System.console()) || StandardFiles.isTerminal(StandardFiles.OF_PROCESS.out()),
        System.getenv(),
        StandardFiles.OF_PROCESS);
  }

  /** Standard output as a stream that throws when a write fails, which a PrintStream never does. */
  OutputStream checkedOut() {
    return new OutputStream() {
      @Override
      public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        out.write(bytes, offset, length);
        if (out.checkError()) { // This also flushes.
          throw new IOException("its reader has gone, or its disk is full");
        }
      }
    };
  }

  /** Writes a user's text so that it can pass for no other field or line, also in a pipe. */
  static String field(String text) {
    return Strings.escape(text.replace("\\", "\\\\"));
  }

  void printError(String message) {
    message.lines().forEach(line -> err.println("quorate: " + Strings.escape(line)));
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
