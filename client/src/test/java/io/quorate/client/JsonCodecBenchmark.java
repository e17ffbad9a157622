package io.quorate.client;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.quorate.construction.internal.codec.StoredState;
import io.quorate.primitives.Codec;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Measures what the JSON codec's checks cost, beside Jackson alone. See docs/codecs.md. */
public final class JsonCodecBenchmark {
  private static final int ROUNDS = 21;
  private static final long ROUND_NANOS = 30_000_000;
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  /** Keeps the results alive, so that the compiler cannot drop the work. */
  static volatile long sink;

  record Account(long cents, boolean frozen) {}

  record Line(String item, long count) {}

  record Order(long version, List<Line> lines) {}

  record Stock(long version, Map<String, Line> lines) {}

  private interface Task {
    byte[] run() throws IOException;
  }

  private JsonCodecBenchmark() {}

  public static void main(String[] args) throws IOException {
    List<Line> lines = IntStream.range(0, 100).mapToObj(i -> new Line("item " + i, i)).toList();
    Map<String, Line> byItem = lines.stream().collect(Collectors.toMap(Line::item, line -> line));
    System.out.println(
        "microseconds: Jackson's write, encode, Jackson's read and write, update, update with unknown fields");
    measure(Account.class, new Account(900, false), a -> new Account(a.cents + 1, false));
    measure(Order.class, new Order(0, lines), o -> new Order(o.version + 1, o.lines));
    measure(Stock.class, new Stock(0, byItem), s -> new Stock(s.version + 1, s.lines));
  }

  private static <T> void measure(Class<T> type, T value, UnaryOperator<T> operation)
      throws IOException {
    ObjectMapper jackson = new ObjectMapper();
    Codec<T> codec = Codecs.json(type);
    byte[] stored = codec.encode(value);
    String extended =
        jackson.writeValueAsString(value).replaceAll("(\"(count|cents)\")", "\"new\":1,$1");
    byte[] newer = jackson.writeValueAsBytes(jackson.readTree(extended));
    List<Task> tasks =
        List.of(
            () -> jackson.writeValueAsBytes(value),
            () -> codec.encode(value),
            () -> jackson.writeValueAsBytes(operation.apply(jackson.readValue(stored, type))),
            () -> update(codec, stored, operation),
            () -> update(codec, newer, operation));
    // The tasks take turns, and the first two thirds of the rounds only warm them up.
    double[][] micros = new double[tasks.size()][ROUNDS];
    for (int round = 0; round < 3 * ROUNDS; round++) {
      for (int i = 0; i < tasks.size(); i++) {
        micros[i][round % ROUNDS] = microsPerRun(tasks.get(i));
      }
    }
    System.out.printf("%-8s %5d bytes", type.getSimpleName(), stored.length);
    for (double[] rounds : micros) {
      Arrays.sort(rounds);
      System.out.printf(" %8.2f", rounds[ROUNDS / 2]);
    }
    System.out.println();
  }

  private static <T> byte[] update(Codec<T> codec, byte[] bytes, UnaryOperator<T> operation) {
    StoredState<T> state = new StoredState<>(codec, bytes);
    return state.replaceWith(operation.apply(state.value()));
  }

  private static double microsPerRun(Task task) throws IOException {
    long start = THREADS.getCurrentThreadCpuTime();
    long runs = 0;
    long elapsed;
    do {
      for (int i = 0; i < 50; i++, runs++) {
        sink = task.run().length;
      }
      elapsed = THREADS.getCurrentThreadCpuTime() - start;
    } while (elapsed < ROUND_NANOS);
    return elapsed / 1000.0 / runs;
  }
}
