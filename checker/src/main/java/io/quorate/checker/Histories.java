package io.quorate.checker;

import static java.util.Objects.requireNonNull;

import io.quorate.checker.internal.format.HistoryReader;
import io.quorate.checker.internal.format.HistoryText;
import io.quorate.checker.internal.format.JsonLinesWriter;
import io.quorate.checker.internal.html.TimelinePage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Reads and writes history files, and draws a verdict as a web page. */
public final class Histories {
  private Histories() {}

  /**
   * Reads our JSON Lines, or Jepsen's log, EDN or JSON, whichever the content is.
   *
   * @throws HistoryFormatException if a line cannot be understood, or there is no call at all
   * @throws java.io.InterruptedIOException if the thread is interrupted; it keeps its flag
   */
  public static List<Call<Op, Object>> read(Path file) throws IOException {
    return read(file, FailedCas.NOT_APPLIED);
  }

  /** Reads a file as {@link #read(Path)} would, with the given meaning of a failed {@code :cas}. */
  public static List<Call<Op, Object>> read(Path file, FailedCas failedCas) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, file.toString(), failedCas);
    }
  }

  /** Reads a stream to its end, as {@link #read(Path)} would. Errors call it by the given name. */
  public static List<Call<Op, Object>> read(InputStream in, String name) throws IOException {
    return read(in, name, FailedCas.NOT_APPLIED);
  }

  /** Reads a stream to its end, as {@link #read(Path, FailedCas)} would. */
  public static List<Call<Op, Object>> read(InputStream in, String name, FailedCas failedCas)
      throws IOException {
    return HistoryReader.read(HistoryText.read(in, name), requireNonNull(failedCas));
  }

  /**
   * Writes JSON Lines. Calls made of {@link Op}s and JSON's kinds of value read back as they were.
   * Any other input or value is written as its {@code toString()}.
   */
  public static <I, O> void writeJsonLines(Path file, List<Call<I, O>> history) throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      JsonLinesWriter.write(out, history);
    }
  }

  /**
   * Writes a self-contained page with a timeline of the calls around the verdict's impasse, or of
   * the first calls if the history is consistent.
   */
  public static <I, O> void writeHtml(
      Path file, String title, List<Call<I, O>> history, Verdict<I, O> verdict) throws IOException {
    Files.write(
        file, TimelinePage.render(title, history, verdict).getBytes(StandardCharsets.UTF_8));
  }
}
