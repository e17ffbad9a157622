package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Call;
import io.quorate.checker.Outcome;
import io.quorate.sim.run.QueueModel.Input;
import io.quorate.sim.run.QueueModel.Kind;
import io.quorate.sim.run.QueueModel.Output;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Checks what {@link QueueModel} cannot: order, loss, lease lengths and sizes. It takes the history
 * of one queue, which must have been drained at the end.
 */
final class QueueChecker {
  private static final long NEVER = Long.MAX_VALUE;

  /** The recorder adds a nanosecond to an event that shares its instant with another. */
  private static final long JITTER_NANOS = 1000;

  private final List<Call<Input, Output>> calls;
  private final List<Call<Input, Output>> offers;
  private final List<Call<Input, Output>> deliveries;

  QueueChecker(List<Call<Input, Output>> history) {
    calls = history.stream().filter(call -> call.outcome() != Outcome.FAILED).toList();
    offers = ofKind(Kind.OFFER).filter(QueueChecker::isKnown).toList();
    deliveries = calls.stream().filter(call -> call.input().takes() && succeeded(call)).toList();
  }

  void check() {
    nothingIsLost();
    nothingIsPassedOver();
    leasesLastTheirLength();
    sizesAreRight();
  }

  /** Only a poll of unknown outcome may lose an item. */
  private void nothingIsLost() {
    assertThat(offers.stream().filter(offer -> removals(itemOf(offer)).findAny().isEmpty()))
        .as("lost items")
        .hasSizeLessThanOrEqualTo((int) unknown(Kind.POLL).count());
  }

  /** No consumer finds a younger item, or none, while an older one has never been delivered. */
  private void nothingIsPassedOver() {
    Map<Long, Long> offeredFrom = new HashMap<>();
    ofKind(Kind.OFFER).forEach(offer -> offeredFrom.put(itemOf(offer), offer.start()));
    for (Call<Input, Output> offer : offers) {
      long untouchedUntil = earliestDelivery(itemOf(offer));
      for (Call<Input, Output> take : calls) {
        if (take.input().takes() && isKnown(take) && take.end() < untouchedUntil) {
          long arrival = succeeded(take) ? offeredFrom.get(itemOf(take)) : take.start();
          assertThat(offer.end()).as("%s passed over %s", take, offer).isGreaterThan(arrival);
        }
      }
    }
  }

  /** Unless its holder ends a claim, no call finds it ended before its lease has run out. */
  private void leasesLastTheirLength() {
    for (Call<Input, Output> claim : ofKind(Kind.CLAIM).filter(QueueChecker::succeeded).toList()) {
      long token = claim.output().token();
      List<Call<Input, Output>> uses =
          calls.stream().filter(c -> c.input().token() == token).toList();
      long renewed = claim.start();
      long givenUp = NEVER;
      for (Call<Input, Output> use : uses) {
        if (use.input().kind() != Kind.RENEW) {
          givenUp = Math.min(givenUp, use.start());
        } else if (succeeded(use)) {
          renewed = Math.max(renewed, use.start());
        }
      }
      long safeUntil = Math.min(givenUp, renewed + claim.input().leaseNanos() - JITTER_NANOS);
      Stream<Call<Input, Output>> refusals = uses.stream().filter(c -> isKnown(c) && !succeeded(c));
      Stream<Call<Input, Output>> redeliveries =
          deliveriesOf(itemOf(claim))
              .filter(c -> c.input().kind() == Kind.POLL || c.output().token() > token);
      assertThat(Stream.concat(refusals, redeliveries))
          .as("calls after %s", claim)
          .noneMatch(call -> call.end() < safeUntil);
    }
  }

  private void sizesAreRight() {
    for (Call<Input, Output> size : ofKind(Kind.SIZE).filter(QueueChecker::isKnown).toList()) {
      long surelyIn =
          offers.stream()
              .filter(offer -> offer.end() < size.start())
              .filter(offer -> removals(itemOf(offer)).allMatch(r -> r.start() > size.end()))
              .count();
      long perhapsIn =
          ofKind(Kind.OFFER)
              .filter(offer -> offer.start() < size.end())
              .filter(o -> removals(itemOf(o)).noneMatch(r -> isKnown(r) && r.end() < size.start()))
              .count();
      long perhapsLost = unknown(Kind.POLL).filter(poll -> poll.start() < size.end()).count();
      assertThat(size.output().number())
          .as("%s", size)
          .isBetween(surelyIn - perhapsLost, perhapsIn);
    }
  }

  /** The start of the first call that may have been the first to get the item. */
  private long earliestDelivery(long item) {
    Optional<Call<Input, Output>> first =
        deliveriesOf(item).filter(call -> call.output().deliveries() == 1).findAny();
    if (first.isPresent()) {
      return first.get().start();
    }
    Stream<Call<Input, Output>> known =
        deliveriesOf(item).findAny().isPresent() ? deliveriesOf(item) : unknown(Kind.POLL);
    return Stream.concat(known, unknown(Kind.CLAIM)).mapToLong(Call::start).min().orElse(NEVER);
  }

  /** The calls that name the item, and removed it or may have. */
  private Stream<Call<Input, Output>> removals(long item) {
    return Stream.concat(
        deliveriesOf(item).filter(call -> call.input().kind() == Kind.POLL),
        ofKind(Kind.ACKNOWLEDGE)
            .filter(call -> itemOf(call) == item && (succeeded(call) || !isKnown(call))));
  }

  private Stream<Call<Input, Output>> deliveriesOf(long item) {
    return deliveries.stream().filter(call -> itemOf(call) == item);
  }

  private Stream<Call<Input, Output>> ofKind(Kind kind) {
    return calls.stream().filter(call -> call.input().kind() == kind);
  }

  private Stream<Call<Input, Output>> unknown(Kind kind) {
    return ofKind(kind).filter(call -> !isKnown(call));
  }

  private static long itemOf(Call<Input, Output> call) {
    return call.input().takes() ? call.output().number() : call.input().item();
  }

  private static boolean isKnown(Call<Input, Output> call) {
    return call.outcome() == Outcome.OK;
  }

  private static boolean succeeded(Call<Input, Output> call) {
    return isKnown(call) && call.output().number() != 0;
  }
}
