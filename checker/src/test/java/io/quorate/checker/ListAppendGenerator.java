package io.quorate.checker;

import io.quorate.checker.internal.listappend.ListAppend;
import io.quorate.checker.internal.listappend.MicroOp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Runs random list-append transactions on a store. The history is strictly serializable unless
 * faults are added. One transaction in 20 fails, and one in 20 has an unknown outcome.
 */
final class ListAppendGenerator {
  private static final int APPENDS_PER_KEY = 32;
  private static final int CLIENTS = 20;
  private static final int INTERVAL = 2;

  private record Plan(List<MicroOp> steps, Outcome outcome, long start, long end) {}

  /** One step of one transaction, in the order in which the store runs them. */
  private record Slot(int transaction, int step) {}

  private final Random random;
  private final List<Plan> plans = new ArrayList<>();
  private final List<Slot> schedule = new ArrayList<>();
  private int wrongReads;

  /** About {@code overlap} transactions are open at a time, on {@code keys} keys at a time. */
  ListAppendGenerator(long seed, int size, int maxSteps, int keys, int overlap) {
    random = new Random(new SplittableRandom(seed).nextLong());
    long[] appends = new long[keys];
    for (int i = 0; i < size; i++) {
      List<MicroOp> steps = new ArrayList<>();
      for (int left = 1 + random.nextInt(maxSteps); left > 0; left--) {
        int active = random.nextInt(keys);
        long key = appends[active] / APPENDS_PER_KEY * keys + active;
        steps.add(
            random.nextBoolean()
                ? MicroOp.read(key)
                : MicroOp.append(key, appends[active]++ % APPENDS_PER_KEY));
      }
      int luck = random.nextInt(20);
      Outcome outcome = luck == 0 ? Outcome.FAILED : luck == 1 ? Outcome.UNKNOWN : Outcome.OK;
      long start = (long) i * INTERVAL - random.nextInt(overlap * INTERVAL);
      long end = (long) i * INTERVAL + random.nextInt(overlap * INTERVAL);
      plans.add(new Plan(steps, outcome, start, end));
      if (outcome == Outcome.OK || (outcome == Outcome.UNKNOWN && random.nextBoolean())) {
        for (int step = 0; step < steps.size(); step++) {
          schedule.add(new Slot(i, step));
        }
      }
    }
  }

  /** Writes the two histories that the manual measures, as EDN, to the two files named. */
  public static void main(String[] files) throws IOException {
    List<Call<Op, Object>> valid = large();
    Files.write(Path.of(files[0]), edn(valid));
    Files.write(Path.of(files[1]), edn(withStaleRead(valid)));
  }

  static List<Call<Op, Object>> large() {
    return new ListAppendGenerator(1, 100_000, 4, 10, CLIENTS / 2).history();
  }

  /** Adds a last read that finds the first key empty, which puts nearly every call on a cycle. */
  static List<Call<Op, Object>> withStaleRead(List<Call<Op, Object>> history) {
    long time = history.stream().mapToLong(Call::end).max().orElseThrow() + 1;
    List<Call<Op, Object>> longer = new ArrayList<>(history);
    longer.add(call(history.size(), new Plan(List.of(MicroOp.read(0L)), Outcome.OK, time, time)));
    return longer;
  }

  /** Adds a fault, which need not show in the history. */
  void addFault() {
    int index = random.nextInt(plans.size());
    Plan plan = plans.get(index);
    switch (random.nextInt(12)) {
      case 0 -> wrongReads++;
      case 1 -> {
        Outcome outcome = random.nextInt(3) == 0 ? Outcome.FAILED : Outcome.UNKNOWN;
        plans.set(index, new Plan(plan.steps(), outcome, plan.start(), plan.end()));
      }
      case 2, 3 -> {
        long start = random.nextInt(plans.size() * INTERVAL);
        plans.set(index, new Plan(plan.steps(), plan.outcome(), start, start + random.nextInt(4)));
      }
      case 4 ->
          schedule.removeIf(
              slot -> slot.transaction() == index && isAppend(slot) && random.nextBoolean());
      case 5, 6, 7, 8 -> {
        // The first step runs early, as a read of a stale snapshot would.
        int place = schedule.indexOf(new Slot(index, 0));
        if (place > 0) {
          schedule.add(random.nextInt(place), schedule.remove(place));
        }
      }
      default -> {
        if (!schedule.isEmpty()) {
          Slot moved = schedule.remove(random.nextInt(schedule.size()));
          schedule.add(random.nextInt(schedule.size() + 1), moved);
        }
      }
    }
  }

  private boolean isAppend(Slot slot) {
    return plans.get(slot.transaction()).steps().get(slot.step()) instanceof MicroOp.Append;
  }

  List<Call<Op, Object>> history() {
    Map<Object, List<Object>> lists = new HashMap<>();
    for (Slot slot : schedule) {
      List<MicroOp> steps = plans.get(slot.transaction()).steps();
      MicroOp step = steps.get(slot.step());
      List<Object> list = lists.computeIfAbsent(step.key(), key -> new ArrayList<>());
      if (step instanceof MicroOp.Append append) {
        list.add(append.element());
      } else {
        steps.set(slot.step(), MicroOp.read(step.key(), answer(list)));
      }
    }
    return IntStream.range(0, plans.size()).mapToObj(i -> call(i, plans.get(i))).toList();
  }

  private List<Object> answer(List<Object> list) {
    List<Object> answer = new ArrayList<>(list);
    if (wrongReads > 0 && !list.isEmpty() && random.nextBoolean()) {
      wrongReads--;
      int place = random.nextInt(list.size());
      switch (random.nextInt(3)) {
        case 0 -> answer.remove(place);
        case 1 -> Collections.swap(answer, 0, place);
        default -> answer.add(place, (long) random.nextInt(list.size() + 3));
      }
    }
    return answer;
  }

  private static Call<Op, Object> call(int index, Plan plan) {
    Object output = plan.outcome() == Outcome.OK ? ListAppend.result(plan.steps()) : null;
    String client = Integer.toString(index % CLIENTS);
    Op input = ListAppend.transaction(plan.steps());
    return new Call<>(index + 1, client, input, plan.outcome(), output, plan.start(), plan.end());
  }

  /** Returns Jepsen's events. Calls that touch must overlap, so an invocation wins a tie. */
  static List<String> edn(List<Call<Op, Object>> history) {
    record Event(long order, String text) {}
    List<Event> events = new ArrayList<>();
    for (Call<Op, Object> call : history) {
      String type =
          switch (call.outcome()) {
            case OK -> "ok";
            case FAILED -> "fail";
            case UNKNOWN -> "info";
          };
      Object request = call.input().argument();
      Object response = call.output() == null ? request : call.output();
      events.add(new Event(2 * call.start(), event("invoke", request, call.client())));
      events.add(new Event(2 * call.end() + 1, event(type, response, call.client())));
    }
    return events.stream().sorted(Comparator.comparingLong(Event::order)).map(Event::text).toList();
  }

  private static String event(String type, Object steps, String process) {
    String value =
        steps
            .toString()
            .replace(",", "")
            .replace("[r", "[:r")
            .replace("[a", "[:a")
            .replace("null", "nil");
    return "{:type :" + type + ", :f :txn, :value " + value + ", :process " + process + "}";
  }
}
