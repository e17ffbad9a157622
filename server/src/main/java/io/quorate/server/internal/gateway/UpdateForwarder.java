package io.quorate.server.internal.gateway;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.hash.Hashing;
import com.google.protobuf.Message;
import io.grpc.MethodDescriptor;
import io.quorate.client.internal.grpc.ChannelFactory;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Forwards the updates of a contested name to one node, the name's home, where they share a ticket
 * and combine into batches. That is for speed only, and has a price: if the home dies during a
 * call, the outcome is unknown. So a name that no other participant updates is never forwarded. It
 * belongs to the loop.
 */
public final class UpdateForwarder implements AutoCloseable {
  private static final int MAX_CONTESTED = 16_384;

  private final EventLoop loop;
  private final ChannelFactory channels;
  private final String self;
  private final Map<Member, PeerGatewayClient> others = new ConcurrentHashMap<>();
  private final Map<String, Boolean> contested =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(MAX_CONTESTED)
          .expireAfterWrite(Duration.ofMinutes(1))
          .<String, Boolean>build()
          .asMap();

  private List<Member> members = List.of();

  public UpdateForwarder(
      EventLoop loop, ChannelFactory channels, String self, Configuration configuration) {
    this.loop = loop;
    this.channels = channels;
    this.self = self;
    setMembers(configuration);
  }

  /** A node that has left gets no more calls, but may finish those that it has. */
  public void setMembers(Configuration configuration) {
    members =
        configuration.getMembersList().stream()
            .map(m -> m.toBuilder().clearIncarnation().build())
            .filter(m -> !m.getId().equals(self))
            .toList();
    for (Member member : members) {
      others.computeIfAbsent(
          member, m -> new PeerGatewayClient(loop, channels, Address.parse(m.getAddress())));
    }
    others.forEach(
        (member, home) -> {
          if (!members.contains(member) && !home.hasPendingCalls()) {
            others.remove(member);
            home.close();
          }
        });
  }

  public void markContested(String name) {
    contested.put(name, true);
  }

  /** Any thread may call this. */
  public boolean hasPendingCalls() {
    return others.values().stream().anyMatch(PeerGatewayClient::hasPendingCalls);
  }

  /**
   * Has the update served at its home, or here. After forwarding, it is served here only if the
   * home has said that it certainly did not apply it.
   *
   * @param here serves it, and is told how many nanoseconds are left
   */
  <Q extends Message, A> CompletableFuture<A> serve(
      MethodDescriptor<Q, A> method,
      String name,
      Q request,
      long timeoutNanos,
      LongFunction<CompletableFuture<A>> here) {
    PeerGatewayClient home = contested.containsKey(name) ? homeOf(name) : null;
    if (home == null || !home.hasRoom()) {
      return here.apply(timeoutNanos);
    }
    long half = timeoutNanos / 2;
    return home.call(method, request, half)
        .thenCompose(
            answer ->
                answer.map(CompletableFuture::completedFuture).orElseGet(() -> here.apply(half)));
  }

  @Override
  public void close() {
    others.values().forEach(PeerGatewayClient::close);
  }

  /** Rendezvous hashing over the nodes that answer. Null stands for this one. */
  private @Nullable PeerGatewayClient homeOf(String name) {
    PeerGatewayClient best = null;
    long highest = score(self, name);
    for (Member member : members) {
      PeerGatewayClient other = others.get(member);
      long score = score(member.getId(), name);
      if (other != null && score > highest && other.isAnswering()) {
        best = other;
        highest = score;
      }
    }
    return best;
  }

  private static long score(String id, String name) {
    return Hashing.murmur3_128(id.hashCode()).hashUnencodedChars(name).asLong();
  }
}
