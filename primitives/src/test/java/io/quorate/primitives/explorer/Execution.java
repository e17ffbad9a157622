package io.quorate.primitives.explorer;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Register;
import io.quorate.primitives.explorer.LocalState.OwnCall;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Runs one process once, to learn its state after a history of answers. Past the last answer it
 * runs on alone for a while, on a copy of the memory, because those steps are likely to be asked
 * for next.
 */
final class Execution implements ExploredProcess {
  private static final int RUN_AHEAD = 48;

  /** Unwinds the program. It has no stack trace, which keeps it cheap. */
  private static final class Suspension extends Error {
    Suspension() {
      super(null, null, false, false);
    }
  }

  private final TransitionSystem<?> system;
  private final MemoryEncoding encoding;
  private final int id;
  private final List<AnswerHistory> script;

  /** The histories reached since the last step. The next step is the same for all of them. */
  private final List<AnswerHistory> unresolved = new ArrayList<>();

  private int[] memory;
  private AnswerHistory cursor;
  private int replayed;
  private int ranAhead;
  private boolean suspended;
  private List<OwnCall> calls = List.of();
  private boolean inCall;
  private int pollDepth;
  private int backOffs;
  private int identities;

  Execution(TransitionSystem<?> system, int id, AnswerHistory target, int[] memory) {
    this.system = system;
    this.encoding = system.encoding;
    this.id = id;
    this.script = target.path();
    this.memory = memory;
    this.cursor = script.isEmpty() ? target : script.get(0).previous;
    unresolved.add(target);
  }

  void run(Program<?> program) {
    Step last;
    try {
      last = new Step.Finished(program.run(this));
      requireDeterminism(!replaying());
    } catch (Suspension expected) {
      return;
    } catch (RuntimeException | AssertionError e) {
      last = new Step.Threw(e);
    }
    resolve(system.stopped(last, calls));
  }

  @Override
  public int id() {
    return id;
  }

  @Override
  public <T> Register<T> register(String name, T initial, Codec<T> codec) {
    return new Register<>() {
      @Override
      public T read() {
        return value(
            take(name, () -> new Step.Read(encoding.cell(name, initial)), Step.Read.class));
      }

      @Override
      public void write(T value) {
        take(
            name,
            () -> new Step.Write(encoding.cell(name, initial), encoding.number(value, codec)),
            Step.Write.class);
      }

      @SuppressWarnings("unchecked") // All who use a name pass the same codec.
      private T value(int number) {
        return (T) encoding.value(number);
      }
    };
  }

  @Override
  @SuppressWarnings("unchecked") // All who use a name agree on its type.
  public <T> T getAndUpdate(String name, T initial, UnaryOperator<T> pureUpdate) {
    Supplier<Step.Update> update =
        () ->
            new Step.Update(
                encoding.cell(name, initial),
                old -> encoding.number(pureUpdate.apply((T) encoding.value(old))));
    return (T) encoding.value(take(name, update, Step.Update.class));
  }

  @Override
  public int choose(int bound) {
    require(bound > 0, "there is nothing to choose from");
    return take(null, () -> new Step.Choose(bound), Step.Choose.class);
  }

  @Override
  public <T> T call(Object label, Supplier<T> body) {
    require(!inCall && pollDepth == 0, "a call cannot begin inside a call or a poll");
    List<OwnCall> earlier = calls;
    int stepsBefore = cursor.steps;
    calls = plus(earlier, new OwnCall(label, false, null));
    inCall = true;
    T result = body.get();
    inCall = false;
    require(cursor.steps > stepsBefore, "a call must take a step");
    calls = plus(earlier, new OwnCall(label, true, result));
    return result;
  }

  @Override
  @SuppressWarnings("unchecked") // This same poll gave the recorded value.
  public <T> T poll(Supplier<Optional<T>> attempt) {
    if (replaying()
        && script.get(replayed).answer instanceof AnswerHistory.Polled polled
        && polled.depth() == pollDepth) {
      cursor = script.get(replayed++);
      return (T) polled.value();
    }
    AnswerHistory before = cursor;
    while (true) {
      pollDepth++;
      Optional<T> value = attempt.get();
      pollDepth--;
      if (value.isPresent()) {
        moveTo(before.then(new AnswerHistory.Polled(pollDepth, value.get()), cursor.steps));
        return value.get();
      }
      require(cursor.steps > before.steps, "a poll that takes no step would never end");
      cursor = before;
    }
  }

  @Override
  public void backOff(int failures) {
    if (pollDepth == 0) {
      backOffs++;
    }
  }

  @Override
  public long newIdentity() {
    require(pollDepth == 0, "an identity cannot be drawn inside a poll");
    return 1L + id + (long) system.processes * identities++;
  }

  /** Takes a step and returns its answer. The step is built only if it is not being replayed. */
  private <S extends Step> int take(String name, Supplier<S> step, Class<S> kind) {
    if (suspended) {
      throw new Suspension(); // A finally block is trying to go on.
    }
    if (replaying()) {
      Step recorded = cursor.state.next;
      requireDeterminism(kind.isInstance(recorded));
      requireDeterminism(!(recorded instanceof Step.Access a) || a.cell().name().equals(name));
      cursor = script.get(replayed++);
      return (Integer) cursor.answer;
    }
    boolean known = cursor.state != null;
    LocalState state = known ? cursor.state : new LocalState(cursor, step.get(), calls, backOffs);
    resolve(state);
    // A long replay buys a long run ahead, or an endless solo run would take quadratic time.
    boolean farEnough = ranAhead++ == Math.max(RUN_AHEAD, script.size() / 8);
    if (known || farEnough || !(state.next instanceof Step.Access access)) {
      suspended = true;
      throw new Suspension();
    }
    int answer = access.answer(memory);
    memory = access.apply(memory);
    moveTo(cursor.then(answer));
    return answer;
  }

  private boolean replaying() {
    return replayed < script.size();
  }

  private void moveTo(AnswerHistory history) {
    cursor = history;
    unresolved.add(history);
  }

  private void resolve(LocalState state) {
    unresolved.forEach(history -> history.state = state);
    unresolved.clear();
  }

  private static List<OwnCall> plus(List<OwnCall> calls, OwnCall call) {
    List<OwnCall> longer = new ArrayList<>(calls);
    longer.add(call);
    return longer;
  }

  private static void requireDeterminism(boolean condition) {
    require(condition, "the program did something else on the same answers");
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalStateException(otherwise);
    }
  }
}
