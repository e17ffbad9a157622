package io.quorate.sim.run;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The sequential model of keys that remember their highest fencing token, and that may expire.
 * Clocks can be wrong by any amount, so a key with an expiry may be found gone at any time. From
 * then on it is gone for everybody.
 */
final class FenceAndExpiryModel
    implements Model<
        FenceAndExpiryModel.Key, FenceAndExpiryModel.Input, FenceAndExpiryModel.Output> {
  static final long ABSENT = 0;

  enum Kind {
    GET,
    PUT,
    CREATE,
    RENEW,
    DELETE
  }

  enum Answer {
    FOUND,
    NOT_FOUND,
    /** A put does not tell what it found. */
    WRITTEN,
    REFUSED
  }

  /** A call, whose token is 0 if it has none. No two writes have the same value. */
  record Input(Kind kind, String key, long token, long value, boolean expires) {}

  /** Only a get shows the value, and whether it expires. */
  record Output(Answer answer, long value, boolean expires) {
    static Output of(Answer answer) {
      return new Output(answer, ABSENT, false);
    }

    static Output found(boolean found) {
      return of(found ? Answer.FOUND : Answer.NOT_FOUND);
    }
  }

  record Key(long value, boolean expires, long fence) {
    Key afterAnyExpiry() {
      return expires ? new Key(ABSENT, false, fence) : this;
    }

    boolean refuses(Input input) {
      return input.token() != 0 && input.token() < fence;
    }
  }

  @Override
  public Key initial() {
    return new Key(ABSENT, false, 0);
  }

  @Override
  public Optional<Key> step(Key key, Input input, Output output) {
    Key found = output.answer() == Answer.NOT_FOUND ? key.afterAnyExpiry() : key;
    return Optional.of(apply(found, input)).filter(next -> output.equals(answer(found, input)));
  }

  /**
   * A create is the only call that has more effect if the key has expired, so it assumes the expiry
   * here. For the other calls, {@link #step} assumes it once a later call finds the key gone.
   */
  @Override
  public Key stepUnknown(Key key, Input input) {
    boolean creates = input.kind() == Kind.CREATE && input.value() != ABSENT && !key.refuses(input);
    return apply(creates ? key.afterAnyExpiry() : key, input);
  }

  /**
   * An unknown create may also have found the key unexpired, and have left nothing but its token.
   * This adds a second unknown call for that case.
   */
  static List<Call<Input, Output>> withFailedCreates(List<Call<Input, Output>> history) {
    List<Call<Input, Output>> all = new ArrayList<>(history);
    for (Call<Input, Output> call : history) {
      Input input = call.input();
      if (call.outcome() == Outcome.UNKNOWN && input.kind() == Kind.CREATE && input.token() != 0) {
        Input token = new Input(Kind.CREATE, input.key(), input.token(), ABSENT, false);
        all.add(
            new Call<>(
                call.line(),
                call.client(),
                token,
                Outcome.UNKNOWN,
                null,
                call.start(),
                call.end()));
      }
    }
    return all;
  }

  private static Key apply(Key key, Input input) {
    if (key.refuses(input)) {
      return key;
    }
    long fence = Math.max(key.fence(), input.token());
    Key kept = new Key(key.value(), key.expires(), fence);
    Key written = new Key(input.value(), input.expires(), fence);
    return switch (input.kind()) {
      case GET -> key;
      case PUT -> written;
      case CREATE -> key.value() == ABSENT ? written : kept;
      case RENEW -> new Key(key.value(), key.value() != ABSENT, fence);
      case DELETE -> new Key(ABSENT, false, fence);
    };
  }

  private static Output answer(Key key, Input input) {
    if (key.refuses(input)) {
      return Output.of(Answer.REFUSED);
    }
    if (input.kind() == Kind.GET && key.value() != ABSENT) {
      return new Output(Answer.FOUND, key.value(), key.expires());
    }
    return input.kind() == Kind.PUT
        ? Output.of(Answer.WRITTEN)
        : Output.found(key.value() != ABSENT);
  }

  @Override
  public Object key(Input input) {
    return input.key();
  }

  @Override
  public boolean isReadOnly(Input input, Output output) {
    return output.answer() == Answer.REFUSED || output.value() != ABSENT;
  }

  @Override
  public boolean isTooLate(Key key, Input input, Output output) {
    return key.refuses(input) && output.answer() != Answer.REFUSED;
  }
}
