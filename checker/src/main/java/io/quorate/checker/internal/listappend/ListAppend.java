package io.quorate.checker.internal.listappend;

import io.quorate.checker.Call;
import io.quorate.checker.InvalidCallException;
import io.quorate.checker.Op;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;

/**
 * Records and checks transactions that read lists and append to them.
 *
 * <pre>{@code
 * var call = recorder.begin(client, ListAppend.transaction(List.of(read("x"), append("y", 7))));
 * call.ok(ListAppend.result(List.of(read("x", List.of(1, 2)), append("y", 7))));
 *
 * Optional<Anomaly> anomaly = ListAppend.check(recorder.history());
 * }</pre>
 */
public final class ListAppend {
  /** The model's name on the command line. */
  public static final String MODEL = "list-append";

  /** The name of the model's only operation. */
  public static final String OPERATION = "txn";

  private ListAppend() {}

  /** Returns the input of a call that runs these steps as one transaction. */
  public static Op transaction(List<? extends MicroOp> steps) {
    return Op.of(OPERATION, steps.stream().map(MicroOpFormat::request).toList());
  }

  /** Returns the output of a transaction: the same steps, with what each read returned. */
  public static Object result(List<? extends MicroOp> steps) {
    return steps.stream().map(MicroOpFormat::response).toList();
  }

  /**
   * Returns an anomaly, or nothing if the history is strictly serializable. The calls may be listed
   * in any order.
   *
   * @throws InvalidCallException if a call is malformed, or appends an element to a key again
   * @throws CancellationException if the thread is interrupted while the history is indexed
   */
  public static Optional<Anomaly> check(List<Call<Op, Object>> history) {
    List<RecordedTransaction> transactions = new ArrayList<>();
    Map<Object, KeyHistory> keys = new LinkedHashMap<>();
    for (Call<Op, Object> call : history) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException();
      }
      var transaction =
          new RecordedTransaction(transactions.size(), call, MicroOpFormat.parse(call));
      transactions.add(transaction);
      for (MicroOp step : transaction.steps()) {
        keys.computeIfAbsent(step.key(), KeyHistory::new).add(transaction, step);
      }
    }
    for (KeyHistory key : keys.values()) {
      Optional<Anomaly> anomaly = ReadCheck.firstAnomaly(key);
      if (anomaly.isPresent()) {
        return anomaly;
      }
    }
    List<VersionOrder> orders = keys.values().stream().map(VersionOrder::new).toList();
    return CycleSearch.find(new DependencyGraph(transactions, orders))
        .map(cycle -> cycle.shortened().toAnomaly());
  }
}
