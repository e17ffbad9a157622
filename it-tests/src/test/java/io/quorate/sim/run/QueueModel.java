package io.quorate.sim.run;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The sequential model of one item of a queue: it is offered once, held by one claim at a time, and
 * removed once. No call sees a lease run out, so the model lets a claim end at any time. {@link
 * QueueChecker} checks when claims ended, and everything that concerns several items.
 */
final class QueueModel implements Model<QueueModel.ItemState, QueueModel.Input, QueueModel.Output> {
  enum Kind {
    OFFER,
    POLL,
    CLAIM,
    RENEW,
    ACKNOWLEDGE,
    RELEASE,
    SIZE
  }

  /** A call. Items are numbered from 1, and a field that does not apply is 0. */
  record Input(Kind kind, String queue, long item, long token, long leaseNanos) {
    boolean takes() {
      return kind == Kind.POLL || kind == Kind.CLAIM;
    }
  }

  /**
   * An answer. The number is the item of a poll or claim, the result of a size call, and 1 for any
   * other success. It is 0 if there was no item, or if the claim had ended.
   */
  record Output(long number, long token, int deliveries) {
    static Output of(long number) {
      return new Output(number, 0, 0);
    }
  }

  enum Phase {
    NOT_OFFERED,
    WAITING,
    HELD,
    REMOVED
  }

  record ItemState(Phase phase, long token, int deliveries) {
    ItemState in(Phase next) {
      return new ItemState(next, token, deliveries);
    }
  }

  /**
   * Gives each poll and claim the item that it got as its input, and drops the calls that concern
   * no item.
   */
  static List<Call<Input, Output>> byItem(List<Call<Input, Output>> history) {
    List<Call<Input, Output>> calls = new ArrayList<>();
    for (Call<Input, Output> call : history) {
      Input input = call.input();
      long item = input.takes() && call.output() != null ? call.output().number() : input.item();
      if (item != 0) {
        Input filed =
            new Input(input.kind(), input.queue(), item, input.token(), input.leaseNanos());
        calls.add(
            new Call<>(
                call.line(),
                call.client(),
                filed,
                call.outcome(),
                call.output(),
                call.start(),
                call.end()));
      }
    }
    return calls;
  }

  @Override
  public ItemState initial() {
    return new ItemState(Phase.NOT_OFFERED, 0, 0);
  }

  @Override
  public Object key(Input input) {
    return List.of(input.queue(), input.item());
  }

  @Override
  public Optional<ItemState> step(ItemState state, Input input, Output output) {
    boolean present = state.phase() == Phase.WAITING || state.phase() == Phase.HELD;
    return switch (input.kind()) {
      case OFFER -> Optional.of(state.in(Phase.WAITING));
      case POLL -> onlyIf(present, state.in(Phase.REMOVED));
      case CLAIM ->
          onlyIf(
              present && output.token() > state.token() && output.deliveries() > state.deliveries(),
              new ItemState(Phase.HELD, output.token(), output.deliveries()));
      default ->
          output.number() != 0
              ? onlyIf(holds(state, input), stepUnknown(state, input))
              : Optional.of(holds(state, input) ? state.in(Phase.WAITING) : state);
    };
  }

  @Override
  public ItemState stepUnknown(ItemState state, Input input) {
    return switch (input.kind()) {
      case OFFER -> state.in(Phase.WAITING);
      case ACKNOWLEDGE -> holds(state, input) ? state.in(Phase.REMOVED) : state;
      case RELEASE -> holds(state, input) ? state.in(Phase.WAITING) : state;
      default -> state;
    };
  }

  private static boolean holds(ItemState state, Input input) {
    return state.phase() == Phase.HELD && state.token() == input.token();
  }

  private static Optional<ItemState> onlyIf(boolean allowed, ItemState next) {
    return allowed ? Optional.of(next) : Optional.empty();
  }
}
