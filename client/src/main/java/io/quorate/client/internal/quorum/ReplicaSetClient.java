package io.quorate.client.internal.quorum;

import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.Strings;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.QuorumReply;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The client of Quorate's own replicas. It sends each request to every member and goes on with the
 * first majority of answers, so that a dead or slow node costs no time. It runs on the loop.
 */
public final class ReplicaSetClient implements QuorumClient {
  private static final int ALL_VOTERS = -1;

  private final ReplicaStreams streams;
  private final InFlightRequests requests;
  private final HelperClient helpers;
  private final Map<Long, HintSubscription> subscriptions = new LinkedHashMap<>();
  private final EventLoop loop;
  private final List<Runnable> discoveryListeners = new ArrayList<>();
  private long lastId;
  private volatile boolean hasOutdatedMember;

  public ReplicaSetClient(EventLoop loop, Transport transport) {
    this.loop = loop;
    this.streams = new ReplicaStreams(loop, transport, new StreamEvents());
    this.requests = new InFlightRequests(loop, streams);
    this.helpers = new HelperClient(loop, streams);
  }

  /** The same members as helpers, on the same streams. */
  public HelperClient helpers() {
    return helpers;
  }

  public void connect(List<Address> endpoints) {
    endpoints.forEach(streams.discovery()::addEndpoint);
  }

  /**
   * Adopts a configuration that is known to be decided. Do not call this from within a callback of
   * this class.
   */
  public void learn(Configuration configuration) {
    streams.discovery().learn(configuration);
    streams.update();
  }

  public ClusterDiscovery discovery() {
    return streams.discovery();
  }

  /** The latest configuration, or null while the cluster has not been found. */
  public @Nullable Configuration configuration() {
    return discovery().configuration();
  }

  /** Adds a listener, which runs whenever what is known about any node may have changed. */
  public void onDiscoveryChange(Runnable listener) {
    discoveryListeners.add(listener);
  }

  @Override
  public Cancellable send(
      Exchange exchange, Consumer<QuorumReply> onMajority, Consumer<String> onRefused) {
    return send(new AckPolicy.Majority(), exchange, onMajority, onRefused);
  }

  /** Like {@link #send}, but cheaper, and a dead member may delay it by a few milliseconds. */
  public Cancellable sendHedged(
      Exchange exchange, Consumer<QuorumReply> onMajority, Consumer<String> onRefused) {
    Consumer<List<Reply>> answered = all -> onMajority.accept(new QuorumReply(all));
    return requests.start(
        new QuorumRequest.OfExchange(
            ++lastId, new AckPolicy.Majority(), exchange, answered, onRefused),
        true);
  }

  public Cancellable send(
      AckPolicy ackPolicy,
      Exchange exchange,
      Consumer<QuorumReply> then,
      Consumer<String> onFailure) {
    Consumer<List<Reply>> answered = all -> then.accept(new QuorumReply(all));
    return requests.start(
        new QuorumRequest.OfExchange(++lastId, ackPolicy, exchange, answered, onFailure));
  }

  public Cancellable ask(
      AckPolicy ackPolicy,
      ReplicaProto.Question.Builder question,
      Consumer<List<ReplicaProto.Answer>> then,
      Consumer<String> onFailure) {
    return requests.start(
        new QuorumRequest.OfQuestion(question.setId(++lastId).build(), ackPolicy, then, onFailure));
  }

  @Override
  public Cancellable readThrough(
      CellKind kind, String name, Consumer<Cell> then, Consumer<String> onRefused) {
    var question = ReplicaProto.Question.newBuilder();
    question.getReadThroughBuilder().setKind(WireCodec.encode(kind)).setName(name);
    return ask(
        new AckPolicy.Any(),
        question,
        any -> then.accept(WireCodec.decode(any.get(0).getCell())),
        onRefused);
  }

  /** Finds the next names that have a cell of this kind on some member of a majority. */
  public Cancellable scan(
      CellKind kind,
      String prefix,
      String after,
      int limit,
      Consumer<NamePage> onMajority,
      Consumer<String> onRefused) {
    var question = ReplicaProto.Question.newBuilder();
    question
        .getScanBuilder()
        .setKind(WireCodec.encode(kind))
        .setPrefix(prefix)
        .setAfter(after)
        .setLimit(limit);
    return ask(
        new AckPolicy.Majority(),
        question,
        all -> onMajority.accept(NamePage.merge(all)),
        onRefused);
  }

  /**
   * Finds the next objects on a majority, with the states on which it agrees.
   *
   * @param whole the types whose bytes are wanted, or null for headers alone
   */
  public Cancellable scanStates(
      String prefix,
      String after,
      int limit,
      @Nullable TypeFilter whole,
      Consumer<StatePage> onMajority,
      Consumer<String> onRefused) {
    var question = ReplicaProto.Question.newBuilder().setId(++lastId);
    question
        .getScanBuilder()
        .setKind(WireCodec.encode(CellKind.PROPOSAL))
        .setPrefix(prefix)
        .setAfter(after)
        .setLimit(limit)
        .setStates(true)
        .setWhole(whole != null)
        .setWholeTypes(whole == null ? "" : whole.text());
    Consumer<List<ReplicaProto.Answer>> then = all -> onMajority.accept(StatePage.merge(all));
    // A page is costly to read and to send, so a third member is asked only if it is needed.
    return requests.start(
        new QuorumRequest.OfQuestion(question.build(), new AckPolicy.Majority(), then, onRefused),
        true);
  }

  /** Makes all objects that are created later start above this round. Answers the highest floor. */
  public Cancellable raiseFloor(long round, LongConsumer onMajority, Consumer<String> onRefused) {
    return ask(
        new AckPolicy.Majority(),
        ReplicaProto.Question.newBuilder().setFloor(round),
        all -> onMajority.accept(all.stream().mapToLong(a -> a.getFloor()).max().orElseThrow()),
        onRefused);
  }

  /** Asks every member for hints, and again whenever its stream or the epoch changes. */
  public HintSubscription subscribe(
      String prefix, boolean exact, long watcherId, HintSubscription.Subscriber subscriber) {
    long id = ++lastId;
    HintSubscription subscription =
        new HintSubscription(
            id, prefix, exact, watcherId, streams, subscriber, () -> subscriptions.remove(id));
    subscriptions.put(id, subscription);
    streams.outboxes().forEach(subscription::open);
    return subscription;
  }

  @Override
  public boolean seemsReachable() {
    return seemsReachable(new AckPolicy.Majority());
  }

  public boolean seemsReachable(AckPolicy ackPolicy) {
    return streams.wouldMeet(ackPolicy, ALL_VOTERS);
  }

  @Override
  public long roundTripNanos() {
    return requests.roundTripNanos();
  }

  /** The shortest time in which a majority has answered since this was last called. */
  public long takeFastestRoundTripNanos() {
    return requests.takeFastestRoundTripNanos();
  }

  /**
   * Whether a member in reach runs the first release, which cannot read leases and transactions in
   * a proposal's header. Any thread may call this.
   */
  public boolean hasOutdatedMember() {
    return hasOutdatedMember;
  }

  /** Says what is known to be wrong with the nodes; empty if nothing is. */
  public String diagnostics() {
    return discovery().diagnostics();
  }

  public void close() {
    requests.close();
    helpers.closeAll();
    streams.close();
  }

  private void failIfRefused() {
    String why = discovery().refusal();
    if (why != null) {
      requests.failAll(why);
      List.copyOf(subscriptions.values()).forEach(subscription -> subscription.refused(why));
    }
  }

  private final class StreamEvents implements ReplicaStreams.Events {
    @Override
    public void onEpoch() {
      requests.onEpoch();
      helpers.closeAll();
      subscriptions.values().forEach(HintSubscription::onEpoch);
    }

    @Override
    public void onStream(Outbox outbox, boolean lost) {
      requests.onStream(outbox);
      helpers.onStream(outbox);
      subscriptions.values().forEach(subscription -> subscription.onStream(outbox, lost));
    }

    @Override
    public void onFlush() {
      helpers.flush();
    }

    @Override
    public void onNodes() {
      hasOutdatedMember =
          streams.outboxes().stream()
              .map(outbox -> outbox.connection() == null ? null : outbox.connection().node())
              .anyMatch(node -> node != null && !node.hasHelper());
      loop.execute(ReplicaSetClient.this::failIfRefused);
      discoveryListeners.forEach(Runnable::run);
    }

    @Override
    public void onResponse(Outbox from, ReplicaResponse response) {
      requests.onResponse(from, response);
      helpers.onResponse(from, response);
      for (ReplicaProto.Hints hints : response.getHintsList()) {
        HintSubscription subscription = subscriptions.get(hints.getId());
        if (subscription != null) {
          subscription.onHints(from.voter(), hints);
        }
      }
      for (ReplicaProto.Refusal refusal : response.getRefusalsList()) {
        HintSubscription subscription = subscriptions.get(refusal.getId());
        if (subscription != null) {
          subscription.refused(Strings.escape(refusal.getReason()));
        }
      }
    }
  }
}
