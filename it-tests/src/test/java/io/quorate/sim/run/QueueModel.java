package io.quorate.sim.run;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The life of one item of a queue: offered once, held by one claim at a time, and removed once. No
 * call sees a lease run out, so a claim may end at any time. {@link QueueAudit} checks when it did,
 * and all that concerns several items.
 */
final class QueueModel implements Model<QueueModel.Life, QueueModel.Act, QueueModel.Seen> {
  enum Kind {
    OFFER,
    POLL,
    CLAIM,
    RENEW,
    ACKNOWLEDGE,
    RELEASE,
    SIZE
  }

  /** A call. Items are numbered from 1, and what does not apply is 0. */
  record Act(Kind kind, String queue, long item, long token, long leaseNanos) {
    boolean takes() {
      return kind == Kind.POLL || kind == Kind.CLAIM;
    }
  }

  /** An answer. The number is an item, or a size; or 0 for no item, or a claim that had ended. */
  record Seen(long number, long token, int deliveries) {
    static Seen of(long number) {
      return new Seen(number, 0, 0);
    }
  }

  enum Phase {
    UNBORN,
    WAITING,
    HELD,
    GONE
  }

  record Life(Phase phase, long token, int deliveries) {
    Life in(Phase next) {
      return new Life(next, token, deliveries);
    }
  }

  /** Files each poll and claim under the item that it got, and drops the calls that name none. */
  static List<Call<Act, Seen>> byItem(List<Call<Act, Seen>> history) {
    List<Call<Act, Seen>> calls = new ArrayList<>();
    for (Call<Act, Seen> call : history) {
      Act act = call.input();
      long item = act.takes() && call.output() != null ? call.output().number() : act.item();
      if (item != 0) {
        Act filed = new Act(act.kind(), act.queue(), item, act.token(), act.leaseNanos());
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
  public Life initial() {
    return new Life(Phase.UNBORN, 0, 0);
  }

  @Override
  public Object key(Act act) {
    return List.of(act.queue(), act.item());
  }

  @Override
  public Optional<Life> step(Life life, Act act, Seen seen) {
    boolean present = life.phase() == Phase.WAITING || life.phase() == Phase.HELD;
    return switch (act.kind()) {
      case OFFER -> Optional.of(life.in(Phase.WAITING));
      case POLL -> onlyIf(present, life.in(Phase.GONE));
      case CLAIM ->
          onlyIf(
              present && seen.token() > life.token() && seen.deliveries() > life.deliveries(),
              new Life(Phase.HELD, seen.token(), seen.deliveries()));
      default ->
          seen.number() != 0
              ? onlyIf(holds(life, act), stepUnknown(life, act))
              : Optional.of(holds(life, act) ? life.in(Phase.WAITING) : life);
    };
  }

  @Override
  public Life stepUnknown(Life life, Act act) {
    return switch (act.kind()) {
      case OFFER -> life.in(Phase.WAITING);
      case ACKNOWLEDGE -> holds(life, act) ? life.in(Phase.GONE) : life;
      case RELEASE -> holds(life, act) ? life.in(Phase.WAITING) : life;
      default -> life;
    };
  }

  private static boolean holds(Life life, Act act) {
    return life.phase() == Phase.HELD && life.token() == act.token();
  }

  private static Optional<Life> onlyIf(boolean allowed, Life next) {
    return allowed ? Optional.of(next) : Optional.empty();
  }
}
