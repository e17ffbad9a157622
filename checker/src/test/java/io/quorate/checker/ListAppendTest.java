package io.quorate.checker;

import static io.quorate.checker.internal.listappend.MicroOp.append;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.checker.internal.listappend.Anomaly;
import io.quorate.checker.internal.listappend.ListAppend;
import io.quorate.checker.internal.listappend.MicroOp;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListAppendTest {
  private final HistoryBuilder history = new HistoryBuilder();

  /**
   * Transactions are separated by commas if they overlap, and by "then" if they do not. "x+1" is an
   * append, and "x=12" a read of [1, 2]. A leading "?" means an unknown outcome, and "!" a failure.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          valid              | x+1 x=1 x+2 then x=12 y=
          valid              | x+1, x+2, x=
          valid              | x= x+1, x=, x+2
          valid              | !x+1 then x=
          valid              | ?x+1 then x= then x=1
          valid              | ?x+1 y=9 then x=1
          valid              | ?x+1 y+1 then x= y=
          garbage-read       | y+1 then x=1
          duplicate-element  | x+1 then x=11
          G1a                | !x+1 then x=1
          G1a                | !x+1, x+2 then x=12
          G1b                | x+1 x+2, x=1
          G1b                | ?x+1 x+2, x=1
          internal           | x+1 x=
          internal           | x=1 x+1
          internal           | x= x=1, x+1
          incompatible-order | x+1, x+2, x=12, x=21
          incompatible-order | x+1 x+2, x=21
          incompatible-order | x+1 x+2, x=2
          G0                 | x+1 y+1, x+2 y+2, x=12 y=21
          G0                 | x+1 x+3, x+2, x=123
          G0                 | x+1 x+3, x+2, x=12
          G1c                | x+1 y=1, y+1 x=1
          G-single           | x+1 y+1, x=1 y=
          G-single           | ?x+1 y+1, x=1 y=
          G-single           | x= x+1, x= x+2, x=12
          G2-item            | x= y+1, y= x+1
          G2-item            | x= x+1, x= x+2
          G0-realtime        | x+1 then x+2, x=21
          G1c-realtime       | x=1 then x+1
          G1c-realtime       | x=1 then ?x+1
          G-single-realtime  | x+1 then x=
          G-single-realtime  | ?x+1 then x=1 then x=
          G1c                | z+1 then z=, a= b+1, b= a+1, x+1 y=1, y+1 x=1
          """)
  void namesTheAnomaly(String name, String transactions) {
    assertThat(check(transactions).map(Anomaly::name).orElse("valid")).isEqualTo(name);
  }

  @Test
  void aCycleMayNeedRealTimeBetweenTwoMissedAppends() {
    ok(0, 9, read("x"), append("y", 1));
    ok(0, 1, append("x", 1));
    ok(2, 3, read("y"));
    assertThat(anomaly())
        .hasToString(
            """
            G2-item-realtime (several missed appends): each of these 3 transactions must come before the next, in a cycle
            T1 is line 1, client a: read("x") -> []; append("y", 1)
            T2 is line 2, client a: append("x", 1)
            T3 is line 3, client a: read("y") -> []
            T1 before T2 (rw): T1 read [] from key "x", and so missed T2's append of 1
            T2 before T3 (realtime): T2 ended before T3 began
            T3 before T1 (rw): T3 read [] from key "y", and so missed T1's append of 1\
            """);
  }

  @Test
  void explainsWritesByTheReadThatShowsTheirOrder() {
    assertThat(check("x+1 y+1, ?x+2 y+2, x=12, y=2").orElseThrow().toString())
        .endsWith(
            """
            T2 is line 2, client a: append("x", 2); append("y", 2) (outcome unknown)
            T1 before T2 (ww): line 3 read [1, 2] from key "x", which has T1's 1 before T2's 2
            T2 before T1 (ww): line 4 read [2] from key "y", which has T2's 2 but not yet T1's 1\
            """);
  }

  @Test
  void explainsABadRead() {
    assertThat(check("!x+1 y= then x=1").orElseThrow())
        .hasToString(
            """
            G1a (aborted read): T1 read [1] from key "x", but T2, which appended 1, failed
            T1 is line 2, client a: read("x") -> [1]
            T2 is line 1, client a: append("x", 1); read("y") -> ? (failed)\
            """);
  }

  @Test
  void aCycleSkipsTheAppendsBetweenItsEnds() {
    Anomaly anomaly = check("x+1 y+1, x+2, x+3, x+4, x=1234 y=").orElseThrow();
    assertThat(anomaly.transactions()).extracting(one -> one.call().line()).containsExactly(1, 5);
    assertThat(anomaly.cycle().get(0).reason())
        .isEqualTo("T2 read [1, 2, 3, 4] from key \"x\", and so saw T1's append of 1");
  }

  @Test
  void transactionsThatOnlyTouchOverlap() {
    ok(0, 1, append("x", 1));
    ok(1, 2, read("x"));
    assertThat(ListAppend.check(history.calls())).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"x+1 then x+1, 2", "!x+1 then x+1, 2", "x+1 x+1, 1", "x+1 x=9 then ?x+1, 2"})
  void aRepeatedElementIsBadInput(String transactions, int line) {
    assertThatThrownBy(() -> check(transactions))
        .isInstanceOf(InvalidCallException.class)
        .hasMessage(
            "line %d: elements must be unique for a key, but line 1 already appends 1 to key \"x\"",
            line);
  }

  @Test
  void aRecordedHistoryIsJudgedAlikeAfterItWasSaved(@TempDir Path folder) throws IOException {
    Recorder<Op, Object> recorder = new Recorder<>();
    recorder.begin(0, ListAppend.transaction(List.of(append(7, 1)))).ok(null);
    recorder
        .begin(0, ListAppend.transaction(List.of(read(7))))
        .ok(ListAppend.result(List.of(read(7, 1))));
    assertThat(ListAppend.check(recorder.history())).isEmpty();

    recorder
        .begin(1, ListAppend.transaction(List.of(read(7))))
        .ok(ListAppend.result(List.of(read(7))));
    Histories.writeJsonLines(folder.resolve("h"), recorder.history());

    assertThat(ListAppend.check(Histories.read(folder.resolve("h"))).orElseThrow())
        .hasToString(ListAppend.check(recorder.history()).orElseThrow().toString());
  }

  @Test
  void findsOneStaleReadAmongAHundredThousandTransactions() {
    List<Call<Op, Object>> valid = ListAppendGenerator.large();
    assertThat(ListAppend.check(valid)).isEmpty();

    Anomaly anomaly = ListAppend.check(ListAppendGenerator.withStaleRead(valid)).orElseThrow();

    assertThat(anomaly.name()).isEqualTo("G-single-realtime");
    assertThat(anomaly.transactions()).hasSize(2);
    assertThat(anomaly.transactions().get(1).call().line()).isEqualTo(100_001);
  }

  @Test
  void aLongCycleNeedsNoDeepStackAndIsReportedInPart() {
    int size = 30_000;
    for (int i = 0; i < size; i++) {
      ok(0, 0, read(i), append((i + 1) % size, 1));
    }
    Anomaly anomaly = anomaly();
    assertThat(anomaly.cycle()).hasSize(size);
    assertThat(anomaly.toString()).hasLineCount(42).endsWith("and 29980 more, back to T1");
  }

  /** Every reader precedes every writer twice over, which as plain edges would fill the heap. */
  @Test
  void manyBeforeManyNeedsFewEdges() {
    for (int i = 0; i < 20_000; i++) {
      ok(0, 1, read("x"));
      ok(2, 3, append("x", i));
    }
    assertThat(ListAppend.check(history.calls())).isEmpty();
  }

  private Optional<Anomaly> check(String transactions) {
    long time = 0;
    for (String overlapping : transactions.split(" then ", -1)) {
      for (String text : overlapping.split(", ", -1)) {
        MicroOp[] steps =
            Stream.of(text.replaceFirst("^[?!]", "").split(" ", -1))
                .map(ListAppendTest::step)
                .toArray(MicroOp[]::new);
        switch (text.charAt(0)) {
          case '?' -> history.unknown("a", time, ListAppend.transaction(List.of(steps)));
          case '!' -> history.failed("a", time, time + 1, ListAppend.transaction(List.of(steps)));
          default -> ok(time, time + 1, steps);
        }
      }
      time += 2;
    }
    return ListAppend.check(history.calls());
  }

  private static MicroOp step(String text) {
    String key = text.substring(0, 1);
    Object[] elements = text.chars().skip(2).mapToObj(digit -> digit - '0').toArray();
    return text.charAt(1) == '+' ? append(key, elements[0]) : read(key, elements);
  }

  private static MicroOp read(Object key, Object... elements) {
    return MicroOp.read(key, List.of(elements));
  }

  private void ok(long start, long end, MicroOp... steps) {
    history.ok(
        "a", start, end, ListAppend.transaction(List.of(steps)), ListAppend.result(List.of(steps)));
  }

  private Anomaly anomaly() {
    return ListAppend.check(history.calls()).orElseThrow();
  }
}
