package io.quorate.checker;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * Makes linearizable histories: clients take random turns to start a call, have it take effect, and
 * see it return.
 *
 * @param values how many different values are written
 * @param timeoutShare the share of calls that time out; as many again fail
 */
record HistoryGenerator(
    SampleType type, int calls, int clients, int keys, int values, double timeoutShare) {
  private static final class OpenCall {
    Recorder<Op, Object>.Pending pending;
    Op op;
    boolean performed;
    Object output;
  }

  List<Call<Op, Object>> run(long seed) {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    List<SampleType.Instance> objects = new ArrayList<>();
    for (int key = 0; key < keys; key++) {
      objects.add(type.new Instance());
    }
    Recorder<Op, Object> recorder = new Recorder<>();
    OpenCall[] open = new OpenCall[clients];
    List<Op> delayed = new ArrayList<>();
    for (int begun = 0, ended = 0; ended < calls; ) {
      int client = random.nextInt(clients);
      OpenCall call = open[client];
      if (!delayed.isEmpty() && random.nextInt(20) == 0) {
        Op late = delayed.remove(0);
        objects.get(((Long) late.key()).intValue()).perform(late, random);
      } else if (call == null) {
        if (begun++ < calls) {
          int key = random.nextInt(keys);
          call = open[client] = new OpenCall();
          call.op = objects.get(key).randomOp(random, values).on(key);
          call.pending = recorder.begin(client, call.op);
        }
      } else if (call.performed || random.nextDouble() < 2 * timeoutShare) {
        settle(call, random, delayed);
        open[client] = null;
        ended++;
      } else {
        call.output = objects.get(((Long) call.op.key()).intValue()).perform(call.op, random);
        call.performed = true;
      }
    }
    return recorder.history();
  }

  private static void settle(OpenCall call, Random random, List<Op> delayed) {
    if (call.performed) {
      call.pending.ok(call.output);
    } else if (random.nextBoolean()) {
      call.pending.failed();
    } else {
      call.pending.unknown();
      if (random.nextBoolean()) {
        delayed.add(call.op);
      }
    }
  }

  /** Returns the history with one call's output replaced. */
  static List<Call<Op, Object>> withOutput(
      List<Call<Op, Object>> history, int index, Object output) {
    List<Call<Op, Object>> changed = new ArrayList<>(history);
    Call<Op, Object> call = history.get(index);
    changed.set(
        index,
        new Call<>(
            call.line(),
            call.client(),
            call.input(),
            call.outcome(),
            output,
            call.start(),
            call.end()));
    return changed;
  }
}
