package io.quorate.sim.run;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.Outcome;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The sequential model of keys, whose versions are opaque and only rise, also across deletion. */
final class KeyValueModel
    implements Model<KeyValueModel.Key, KeyValueModel.Input, KeyValueModel.Output> {
  static final long ABSENT = 0;
  static final long ALWAYS = -1;
  private static final long UNSEEN = -1;

  /**
   * A call.
   *
   * @param expected the version that a write or a delete requires, or {@link #ALWAYS}
   * @param value of a write; no two have the same
   */
  record Input(Kind kind, String key, long expected, long value) {}

  enum Kind {
    GET,
    WRITE,
    DELETE
  }

  /** Whether the call changed the key, and what it showed of it. A delete shows no version. */
  record Output(boolean changed, long value, long version) {}

  /**
   * The state of a key.
   *
   * @param version the key's version if {@code exact}, and otherwise a lower bound, because no call
   *     has shown the version of the latest write
   */
  record Key(long value, long version, boolean exact) {
    /**
     * A caller expects only a version that an earlier call showed, so only an exact one can match.
     */
    boolean meets(long expected) {
      return expected == ALWAYS
          || (value == ABSENT ? expected == ABSENT : exact && expected == version);
    }

    Optional<Key> showing(long seen) {
      if (value == ABSENT) {
        return Optional.of(this).filter(key -> seen == ABSENT);
      }
      return Optional.of(new Key(value, seen, true))
          .filter(key -> exact ? seen == version : seen >= version);
    }
  }

  /**
   * Saves the checker from guessing about most unknown writes. One whose value was read did happen,
   * before that read ended and at the version that it showed. The others all get the same value,
   * since nobody saw theirs, which lets the checker treat them alike.
   */
  static List<Call<Input, Output>> resolveUnknownWrites(List<Call<Input, Output>> history) {
    Map<Long, Call<Input, Output>> reads = new HashMap<>();
    for (Call<Input, Output> call : history) {
      if (call.input().kind() == Kind.GET && call.outcome() == Outcome.OK) {
        reads.merge(call.output().value(), call, (a, b) -> a.end() <= b.end() ? a : b);
      }
    }
    return history.stream().map(call -> resolve(call, reads.get(call.input().value()))).toList();
  }

  private static Call<Input, Output> resolve(Call<Input, Output> call, Call<Input, Output> read) {
    Input input = call.input();
    if (input.kind() != Kind.WRITE || call.outcome() != Outcome.UNKNOWN) {
      return call;
    }
    if (read == null || read.end() < call.start()) {
      Input unseen = new Input(Kind.WRITE, input.key(), input.expected(), UNSEEN);
      return new Call<>(
          call.line(), call.client(), unseen, Outcome.UNKNOWN, null, call.start(), call.end());
    }
    Output output = new Output(true, input.value(), read.output().version());
    return new Call<>(
        call.line(), call.client(), input, Outcome.OK, output, call.start(), read.end());
  }

  @Override
  public Key initial() {
    return new Key(ABSENT, 0, false);
  }

  @Override
  public Optional<Key> step(Key key, Input input, Output output) {
    Key next = stepUnknown(key, input);
    if (output.changed() == next.equals(key)) {
      return Optional.empty();
    }
    return switch (input.kind()) {
      case GET -> key.value() == output.value() ? key.showing(output.version()) : Optional.empty();
      case WRITE -> next.showing(output.version());
      case DELETE -> Optional.of(next);
    };
  }

  @Override
  public Key stepUnknown(Key key, Input input) {
    boolean changes =
        switch (input.kind()) {
          case GET -> false;
          case WRITE -> key.meets(input.expected());
          case DELETE -> key.value() != ABSENT && key.meets(input.expected());
        };
    return changes ? new Key(input.value(), key.version() + 1, false) : key;
  }

  @Override
  public Object key(Input input) {
    return input.key();
  }

  @Override
  public boolean isReadOnly(Input input, Output output) {
    return !output.changed();
  }

  @Override
  public boolean isTooLate(Key key, Input input, Output output) {
    return output.version() != ABSENT && output.version() < key.version();
  }
}
