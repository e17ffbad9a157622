package io.quorate.client.internal.quorum;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.wire.Strings;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.RoundTripEstimator;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The requests that wait for answers. Each is sent again until it has enough, or is cancelled. */
final class InFlightRequests {
  private static final long MIN_RESEND_NANOS = MILLISECONDS.toNanos(100);
  private static final long MAX_RESEND_NANOS = SECONDS.toNanos(1);
  private static final long MIN_ROUND_TRIP_NANOS = MICROSECONDS.toNanos(200);

  /** How long a request with an {@link AckPolicy.OfEpoch} policy waits before it fails. */
  private static final long GIVE_UP_NANOS = SECONDS.toNanos(5);

  private final EventLoop loop;
  private final ReplicaStreams streams;
  private final DeadlineTimer resend;
  private final HedgedRequests hedged;
  private final Map<Long, QuorumRequest<?>> open = new LinkedHashMap<>();
  private final RoundTripEstimator roundTrip =
      new RoundTripEstimator(
          MILLISECONDS.toNanos(2), RoundTripEstimator.FULL_WEIGHT, MIN_ROUND_TRIP_NANOS);

  private long fastestNanos = Long.MAX_VALUE;

  InFlightRequests(EventLoop loop, ReplicaStreams streams) {
    this.loop = loop;
    this.streams = streams;
    this.resend = new DeadlineTimer(loop, this::resendOverdue);
    this.hedged = new HedgedRequests(loop, streams, roundTrip::nanos);
  }

  Cancellable start(QuorumRequest<?> request) {
    return start(request, false);
  }

  /** See {@link HedgedRequests} for what a hedged request is. */
  Cancellable start(QuorumRequest<?> request, boolean isHedged) {
    open.put(request.id(), request);
    request.sentAt = loop.nanoTime();
    int voters = isHedged ? hedged.start(request) : -1;
    for (Outbox outbox : streams.outboxes()) {
      if ((voters & 1 << outbox.voter()) != 0) {
        outbox.add(request);
      }
    }
    awaitAnswers(request, request.sentAt);
    return () -> {
      if (open.remove(request.id()) != null) {
        request.cancel();
      }
    };
  }

  long roundTripNanos() {
    return roundTrip.nanos();
  }

  long takeFastestRoundTripNanos() {
    long nanos = fastestNanos;
    fastestNanos = Long.MAX_VALUE;
    return nanos;
  }

  void onEpoch() {
    open.values().forEach(QuorumRequest::startOver);
  }

  void onStream(Outbox outbox) {
    open.values().forEach(outbox::add);
  }

  void onResponse(Outbox from, ReplicaResponse response) {
    long now = loop.nanoTime();
    for (ReplicaProto.Reply reply : response.getRepliesList()) {
      from.answered(reply.getId(), now);
      if (open.get(reply.getId()) instanceof QuorumRequest.OfExchange exchange
          && exchange.isAnsweredBy(reply)) {
        count(exchange, from, WireCodec.decode(reply), now);
      }
    }
    for (ReplicaProto.Answer answer : response.getAnswersList()) {
      from.answered(answer.getId(), now);
      if (open.get(answer.getId()) instanceof QuorumRequest.OfQuestion question) {
        count(question, from, answer, now);
      }
    }
    for (ReplicaProto.Refusal refusal : response.getRefusalsList()) {
      QuorumRequest<?> request = open.get(refusal.getId());
      if (request != null && request.countRefusal(from.voter(), streams.voterSet())) {
        fail(request, Strings.escape(refusal.getReason()));
      }
    }
  }

  void failAll(String why) {
    List.copyOf(open.values()).forEach(request -> fail(request, why));
  }

  void close() {
    resend.cancel();
    hedged.close();
  }

  private <A> void count(QuorumRequest<A> request, Outbox from, A answer, long now) {
    if (request.count(from.voter(), answer, streams.voterSet())) {
      open.remove(request.id());
      if (request.ackPolicy() instanceof AckPolicy.Majority) {
        roundTrip.addSample(now - request.sentAt);
        hedged.onMajority(request.answeredBy());
        fastestNanos = Math.min(fastestNanos, now - request.sentAt);
      }
      request.complete();
    }
  }

  private void fail(QuorumRequest<?> request, String why) {
    if (open.remove(request.id()) != null) {
      request.fail(why);
    }
  }

  private long resendTimeoutNanos() {
    return Math.max(MIN_RESEND_NANOS, 8 * roundTrip.nanos());
  }

  private void awaitAnswers(QuorumRequest<?> request, long now) {
    long age = now - request.sentAt;
    request.resendAt = now + Math.max(resendTimeoutNanos(), Math.min(age, MAX_RESEND_NANOS));
    resend.fireNoLaterThan(request.resendAt);
    streams.flushSoon();
  }

  private void resendOverdue() {
    long now = loop.nanoTime();
    List<QuorumRequest<?>> expired = new ArrayList<>();
    for (QuorumRequest<?> request : open.values()) {
      if (request.resendAt - now > 0) {
        // The timer must not fire too often, because each firing visits every open request.
        resend.fireNoLaterThan(now + Math.max(request.resendAt - now, MIN_RESEND_NANOS / 2));
      } else if (request.ackPolicy() instanceof AckPolicy.OfEpoch ackPolicy
          && (now - request.sentAt > GIVE_UP_NANOS || !streams.wouldMeet(ackPolicy, -1))) {
        expired.add(request);
      } else {
        streams.outboxes().forEach(outbox -> outbox.addAgain(request, now - resendTimeoutNanos()));
        awaitAnswers(request, now);
      }
    }
    expired.forEach(request -> fail(request, "a member did not answer"));
  }
}
