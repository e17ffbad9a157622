package io.quorate.client.internal.quorum;

import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Quorum;
import io.quorate.construction.internal.cell.Replies;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The replicas, as one participant sees them. It asks every one and goes on with the first
 * majority, so that a dead or slow node costs no time.
 */
public final class Replicas implements Quorum {
  private static final int ALL_SEATS = -1;

  private final Streams streams;
  private final Broadcasts broadcasts;
  private final Map<Long, Subscription> subscriptions = new LinkedHashMap<>();
  private final Loop loop;
  private Runnable observer = () -> {};
  private long lastId;

  public Replicas(Loop loop, Network network) {
    this.loop = loop;
    this.streams = new Streams(loop, network, new StreamEvents());
    this.broadcasts = new Broadcasts(loop, streams);
  }

  public void connect(List<Address> endpoints) {
    endpoints.forEach(streams.roster()::addEndpoint);
  }

  /** Takes in a configuration that is known to have been decided. Not from within an event. */
  public void learn(Configuration configuration) {
    streams.roster().learn(configuration);
    streams.update();
  }

  public Roster roster() {
    return streams.roster();
  }

  /** The latest configuration, or null while the cluster has not been found. */
  public @Nullable Configuration configuration() {
    return roster().configuration();
  }

  /** Names who to tell when the roster may have changed. */
  public void onRoster(Runnable observer) {
    this.observer = observer;
  }

  @Override
  public Cancellable send(
      Exchange exchange, Consumer<Replies> onMajority, Consumer<String> onRefused) {
    return send(new Audience.Majority(), exchange, onMajority, onRefused);
  }

  public Cancellable send(
      Audience audience, Exchange exchange, Consumer<Replies> then, Consumer<String> onFailure) {
    Consumer<List<Reply>> answered = all -> then.accept(new Replies(all));
    return broadcasts.start(
        new Broadcast.OfExchange(++lastId, audience, exchange, answered, onFailure));
  }

  public Cancellable ask(
      Audience audience,
      ReplicaProto.Question.Builder question,
      Consumer<List<ReplicaProto.Answer>> then,
      Consumer<String> onFailure) {
    return broadcasts.start(
        new Broadcast.OfQuestion(question.setId(++lastId).build(), audience, then, onFailure));
  }

  @Override
  public Cancellable readThrough(
      CellKind kind, String name, Consumer<Cell> then, Consumer<String> onRefused) {
    var question = ReplicaProto.Question.newBuilder();
    question.getReadThroughBuilder().setKind(Wire.encode(kind)).setName(name);
    return ask(
        new Audience.Anybody(),
        question,
        any -> then.accept(Wire.decode(any.get(0).getCell())),
        onRefused);
  }

  /** Finds the next names that have a cell of this kind on some member of a majority. */
  public Cancellable scan(
      CellKind kind,
      String prefix,
      String after,
      int limit,
      Consumer<Names> onMajority,
      Consumer<String> onRefused) {
    var question = ReplicaProto.Question.newBuilder();
    question
        .getScanBuilder()
        .setKind(Wire.encode(kind))
        .setPrefix(prefix)
        .setAfter(after)
        .setLimit(limit);
    return ask(
        new Audience.Majority(), question, all -> onMajority.accept(Names.merge(all)), onRefused);
  }

  /** Has every object that is yet to be made start above this round. Answers the highest floor. */
  public Cancellable raiseFloor(long round, LongConsumer onMajority, Consumer<String> onRefused) {
    return ask(
        new Audience.Majority(),
        ReplicaProto.Question.newBuilder().setFloor(round),
        all -> onMajority.accept(all.stream().mapToLong(a -> a.getFloor()).max().orElseThrow()),
        onRefused);
  }

  /** Asks every member for hints, and again whenever its stream or the epoch changes. */
  public Subscription subscribe(
      String prefix, boolean exact, long bell, Subscription.Subscriber subscriber) {
    long id = ++lastId;
    Subscription subscription =
        new Subscription(
            id, prefix, exact, bell, streams, subscriber, () -> subscriptions.remove(id));
    subscriptions.put(id, subscription);
    streams.outboxes().forEach(subscription::open);
    return subscription;
  }

  @Override
  public boolean seemsReachable() {
    return seemsReachable(new Audience.Majority());
  }

  public boolean seemsReachable(Audience audience) {
    return streams.wouldMeet(audience, ALL_SEATS);
  }

  @Override
  public long roundTripNanos() {
    return broadcasts.roundTripNanos();
  }

  /** Says what is known to be wrong with the nodes; empty if nothing is. */
  public String troubles() {
    return roster().troubles();
  }

  public void close() {
    broadcasts.close();
    streams.close();
  }

  private void failIfRefused() {
    String why = roster().refusal();
    if (why != null) {
      broadcasts.failAll(why);
      List.copyOf(subscriptions.values()).forEach(subscription -> subscription.refused(why));
    }
  }

  private final class StreamEvents implements Streams.Events {
    @Override
    public void onEpoch() {
      broadcasts.onEpoch();
      subscriptions.values().forEach(Subscription::onEpoch);
    }

    @Override
    public void onStream(Outbox outbox, boolean lost) {
      broadcasts.onStream(outbox);
      subscriptions.values().forEach(subscription -> subscription.onStream(outbox, lost));
    }

    @Override
    public void onNodes() {
      loop.execute(Replicas.this::failIfRefused);
      observer.run();
    }

    @Override
    public void onResponse(Outbox from, ReplicaResponse response) {
      broadcasts.onResponse(from, response);
      for (ReplicaProto.Hints hints : response.getHintsList()) {
        Subscription subscription = subscriptions.get(hints.getId());
        if (subscription != null) {
          subscription.onHints(from.seat(), hints);
        }
      }
      for (ReplicaProto.Refusal refusal : response.getRefusalsList()) {
        Subscription subscription = subscriptions.get(refusal.getId());
        if (subscription != null) {
          subscription.refused(Text.escape(refusal.getReason()));
        }
      }
    }
  }
}
