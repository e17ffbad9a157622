package io.quorate.client.internal.quorum;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The broadcasts that wait for answers. Each is sent again until it has them, or is cancelled. */
final class Broadcasts {
  private static final long MIN_RESEND_NANOS = MILLISECONDS.toNanos(100);
  private static final long MAX_RESEND_NANOS = SECONDS.toNanos(1);
  private static final long MIN_ROUND_TRIP_NANOS = MICROSECONDS.toNanos(200);

  /** How long an audience that one node can keep waiting is waited for. */
  private static final long GIVE_UP_NANOS = SECONDS.toNanos(5);

  private final Loop loop;
  private final Streams streams;
  private final Alarm resend;
  private final Map<Long, Broadcast<?>> open = new LinkedHashMap<>();
  private long roundTripNanos = MILLISECONDS.toNanos(2);

  Broadcasts(Loop loop, Streams streams) {
    this.loop = loop;
    this.streams = streams;
    this.resend = new Alarm(loop, this::resendOverdue);
  }

  Cancellable start(Broadcast<?> broadcast) {
    open.put(broadcast.id(), broadcast);
    broadcast.sentAt = loop.nanoTime();
    for (Outbox outbox : streams.outboxes()) {
      outbox.add(broadcast);
    }
    awaitAnswers(broadcast, broadcast.sentAt);
    return () -> {
      if (open.remove(broadcast.id()) != null) {
        broadcast.cancel();
      }
    };
  }

  long roundTripNanos() {
    return roundTripNanos;
  }

  void onEpoch() {
    open.values().forEach(Broadcast::startOver);
  }

  void onStream(Outbox outbox) {
    open.values().forEach(outbox::add);
  }

  void onResponse(Outbox from, ReplicaResponse response) {
    long now = loop.nanoTime();
    for (ReplicaProto.Reply reply : response.getRepliesList()) {
      from.answered(reply.getId(), now);
      if (open.get(reply.getId()) instanceof Broadcast.OfExchange exchange
          && exchange.isAnsweredBy(reply)) {
        count(exchange, from, Wire.decode(reply), now);
      }
    }
    for (ReplicaProto.Answer answer : response.getAnswersList()) {
      from.answered(answer.getId(), now);
      if (open.get(answer.getId()) instanceof Broadcast.OfQuestion question) {
        count(question, from, answer, now);
      }
    }
    for (ReplicaProto.Refusal refusal : response.getRefusalsList()) {
      Broadcast<?> broadcast = open.get(refusal.getId());
      if (broadcast != null && broadcast.countRefusal(from.seat(), streams.electorate())) {
        fail(broadcast, Text.escape(refusal.getReason()));
      }
    }
  }

  void failAll(String why) {
    List.copyOf(open.values()).forEach(broadcast -> fail(broadcast, why));
  }

  void close() {
    resend.cancel();
  }

  private <A> void count(Broadcast<A> broadcast, Outbox from, A answer, long now) {
    if (broadcast.count(from.seat(), answer, streams.electorate())) {
      open.remove(broadcast.id());
      if (broadcast.audience() instanceof Audience.Majority) {
        // An outage is no round trip, so one sample can move the estimate only so far.
        long sample = Math.min(now - broadcast.sentAt, 4 * roundTripNanos);
        roundTripNanos = Math.max(MIN_ROUND_TRIP_NANOS, (15 * roundTripNanos + sample) / 16);
      }
      broadcast.complete();
    }
  }

  private void fail(Broadcast<?> broadcast, String why) {
    if (open.remove(broadcast.id()) != null) {
      broadcast.fail(why);
    }
  }

  private long patienceNanos() {
    return Math.max(MIN_RESEND_NANOS, 8 * roundTripNanos);
  }

  private void awaitAnswers(Broadcast<?> broadcast, long now) {
    long age = now - broadcast.sentAt;
    broadcast.resendAt = now + Math.max(patienceNanos(), Math.min(age, MAX_RESEND_NANOS));
    resend.ringBy(broadcast.resendAt);
    streams.flushSoon();
  }

  private void resendOverdue() {
    long now = loop.nanoTime();
    List<Broadcast<?>> hopeless = new ArrayList<>();
    for (Broadcast<?> broadcast : open.values()) {
      if (broadcast.resendAt - now > 0) {
        // Not too soon, because each ring looks at every open broadcast.
        resend.ringBy(now + Math.max(broadcast.resendAt - now, MIN_RESEND_NANOS / 2));
      } else if (broadcast.audience() instanceof Audience.OfEpoch audience
          && (now - broadcast.sentAt > GIVE_UP_NANOS || !streams.wouldMeet(audience, -1))) {
        hopeless.add(broadcast);
      } else {
        streams.outboxes().forEach(outbox -> outbox.addAgain(broadcast, now - patienceNanos()));
        awaitAnswers(broadcast, now);
      }
    }
    hopeless.forEach(broadcast -> fail(broadcast, "a member did not answer"));
  }
}
