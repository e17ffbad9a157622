package io.quorate.fuzz;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.checker.Call;
import io.quorate.checker.Checker;
import io.quorate.checker.FailedCas;
import io.quorate.checker.Histories;
import io.quorate.checker.HistoryFormatException;
import io.quorate.checker.InvalidCallException;
import io.quorate.checker.Op;
import io.quorate.checker.internal.html.TimelinePage;
import io.quorate.checker.internal.listappend.Anomaly;
import io.quorate.checker.internal.listappend.ListAppend;
import io.quorate.checker.internal.model.ModelRegistry;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** Reads a history, and then checks and draws it, as the command would. */
final class HistoryTarget implements FuzzTarget {
  private static final String JSON_LINES =
      """
      {"client": 0, "start": 0, "end": 2, "op": "put", "key": "k", "input": {"a": [1.5e3, null]}}
      {"client": "b", "start": 1, "op": "cas", "key": "k", "input": [1, 2], "outcome": "unknown"}
      {"client": 0, "start": 4, "end": 5, "op": "get", "key": "k", "output": true, "note": 0}
      """;
  private static final String JEPSEN_JSON =
      """
      [{"process": 0, "type": "invoke", "f": "enqueue", "value": 1},
       {"process": "nemesis", "type": "info", "f": "start"},
       {"process": 0, "type": "fail", "f": "enqueue", "value": 1, "error": "full"}]
      """;
  private static final String EDN =
      """
      [{:process 0, :type :invoke, :f :add, :value #:a{:b #{1N 2.5M \\c} (x/y) 1/2}} ; one
       #_{:a ##Inf} #jepsen.history.Op{:process 0, :type :ok, :f :add, :time #inst "2020-01-02"}
       {:process 1 :type :invoke :f :contains :value #uuid "0-0-0-0-0"}]
      """;
  private static final String LOG =
      """
      2021-03-04 05:06:07,890{GMT}\tINFO\t[main] jepsen.core: Running test
      INFO  jepsen.util - 0\t:invoke\t:cas\t[7 [1 2]]
      INFO [2021-03-04 05:06:07,890] jepsen worker 0 - jepsen.util 0\t:fail\t:cas\t[7 [1 2]]
      1 :invoke :read [7 nil]
      1 :info :read [7 nil] :timeout
      INFO  jepsen.core - Run complete
      """;

  private static final String WRITE_SKEW =
      """
      {:process 0, :type :invoke, :f :txn, :value [[:r 1 nil] [:append 2 1] [:append 2 2]]}
      {:process 1, :type :invoke, :f :txn, :value [[:r 2 nil] [:append 1 1]]}
      {:process 0, :type :ok, :f :txn, :value [[:r 1 nil] [:append 2 1] [:append 2 2]]}
      {:process 1, :type :info, :f :txn, :value [[:r 2 nil] [:append 1 1]]}
      {:process 2, :type :invoke, :value [[:r 1 nil] [:r 2 nil]]}
      {:process 2, :type :ok, :value [[:r 1 [1]] [:r 2 []]]}
      """;
  private static final String TRANSACTIONS =
      """
      {"client": 0, "start": 0, "end": 1, "op": "txn", "input": [["append", 1, 1], ["append", 1, 2]]}
      {"client": 1, "start": 0, "op": "txn", "input": [["append", 1, 3]], "outcome": "failed"}
      {"client": 0, "start": 2, "end": 3, "op": "txn", "input": [["r", 1, null]], "output": [["r", 1, [1, 2]]]}
      """;

  @Override
  public List<byte[]> seeds() {
    return List.of(
        JSON_LINES.getBytes(UTF_8),
        JEPSEN_JSON.getBytes(UTF_8),
        EDN.getBytes(UTF_8),
        LOG.getBytes(UTF_8),
        WRITE_SKEW.getBytes(UTF_8),
        TRANSACTIONS.getBytes(UTF_8),
        "0 :invoke :add 1\n0 :ok :add 1\n1 :invoke :read nil\n1 :ok :read 2".getBytes(UTF_8),
        "0 :invoke :acquire nil".getBytes(UTF_16));
  }

  @Override
  public boolean accepts(byte[] input) throws IOException {
    try {
      List<Call<Op, Object>> history =
          Histories.read(new ByteArrayInputStream(input), "h", FailedCas.MISMATCH);
      String name = ModelRegistry.infer(history).orElse("set");
      if (name.equals(ListAppend.MODEL)) {
        return !ListAppend.check(history).map(Anomaly::toString).orElse("valid").isEmpty();
      }
      var model = ModelRegistry.named(name);
      var verdict = Checker.of(model).withTimeLimit(Duration.ofMillis(100)).check(history);
      return !TimelinePage.render("h", history, verdict).isEmpty();
    } catch (HistoryFormatException | InvalidCallException refused) {
      return false;
    }
  }
}
