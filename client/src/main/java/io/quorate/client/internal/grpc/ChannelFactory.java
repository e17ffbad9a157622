package io.quorate.client.internal.grpc;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettySslContextChannelCredentials;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslContext;
import io.quorate.client.internal.security.Credentials;
import io.quorate.client.internal.security.Token;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.Strings;
import io.quorate.client.internal.wire.WireCodec;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Opens gRPC channels on one loop. Each channel serves one attempt to connect. So host names are
 * looked up again each time, and we choose the pauses between attempts, where gRPC's own would grow
 * to minutes.
 */
public final class ChannelFactory implements AutoCloseable {
  /** Fixed, because tuning the window costs a ping for each burst of data. */
  public static final int FLOW_CONTROL_BYTES = 2 << 20;

  private static final int MAX_LOOKUPS = 128;

  private final NettyLoop loop;
  private final Credentials credentials;
  private final BiConsumer<Address, String> onRefusal;
  private final NamedThreadFactory threads = new NamedThreadFactory("quorate-lookup");
  private final ExecutorService lookups = threads.pool(MAX_LOOKUPS);
  private final Map<Address, Integer> attempts = new HashMap<>();

  public ChannelFactory(NettyLoop loop) {
    this(loop, Credentials.NONE);
  }

  public ChannelFactory(NettyLoop loop, Credentials credentials) {
    this(loop, credentials, (address, why) -> {});
  }

  /** Also tells, on the loop, whenever a stream of exchanges is refused over credentials. */
  public ChannelFactory(
      NettyLoop loop, Credentials credentials, BiConsumer<Address, String> onRefusal) {
    this.loop = loop;
    this.credentials = credentials;
    this.onRefusal = onRefusal;
  }

  /**
   * Looks the host up on a thread of its own, so that a slow name delays no other. One of the two
   * callbacks then runs on the loop. Whoever gets the channel has to shut it down.
   */
  public void open(Address address, Consumer<ManagedChannel> opened, Consumer<String> failed) {
    open(address, (ip, others) -> {}, opened, failed);
  }

  /**
   * Like the above, and first tells which IP address the channel will use, and the host's others.
   */
  void open(
      Address address,
      BiConsumer<String, List<String>> resolved,
      Consumer<ManagedChannel> opened,
      Consumer<String> failed) {
    Consumer<List<InetAddress>> connect =
        hosts -> {
          InetAddress chosen = choose(address, hosts);
          resolved.accept(
              chosen.getHostAddress(),
              hosts.stream()
                  .filter(host -> !host.equals(chosen))
                  .map(InetAddress::getHostAddress)
                  .toList());
          opened.accept(channel(address, chosen));
        };
    try {
      lookups.execute(() -> lookUp(address, connect, failed));
    } catch (RejectedExecutionException e) {
      loop.execute(() -> failed.accept("too many name look-ups are under way"));
    }
  }

  /** A few words on why a call failed. */
  public static String describe(Status status) {
    return AuthFailures.of(status).orElseGet(() -> describeFault(status));
  }

  void refused(Address address, String why) {
    onRefusal.accept(address, why);
  }

  private static String describeFault(Status status) {
    Throwable cause = status.getCause();
    String text = cause != null ? cause.getMessage() : status.getDescription();
    if (cause instanceof ConnectException && text != null) {
      return text.replaceFirst(": .*", "").toLowerCase(Locale.ROOT);
    }
    return status.getCode() == Status.Code.DEADLINE_EXCEEDED
        ? "no answer"
        : Strings.escape(text != null ? text : status.getCode().name());
  }

  private void lookUp(Address address, Consumer<List<InetAddress>> found, Consumer<String> failed) {
    try {
      List<InetAddress> hosts = new ArrayList<>();
      for (InetAddress host : InetAddress.getAllByName(address.host())) {
        // Without its name, which gRPC would refuse if it has an underscore.
        hosts.add(InetAddress.getByName(host.getHostAddress()));
      }
      if (hosts.stream().anyMatch(credentials::wouldLeakTo)) {
        loop.execute(() -> failed.accept(AuthFailures.CLEAR_TEXT));
        return;
      }
      credentials.refresh();
      loop.execute(() -> found.accept(hosts));
    } catch (UnknownHostException e) {
      loop.execute(() -> failed.accept("unknown host"));
    }
  }

  /**
   * Unless the address names an IP address, each attempt takes the next, because a node may listen
   * on only one of them.
   */
  private InetAddress choose(Address address, List<InetAddress> hosts) {
    for (InetAddress host : hosts) {
      if (host.getHostAddress().equals(address.ip())) {
        return host;
      }
    }
    int attempt = attempts.merge(address.withIp(null), 1, Integer::sum) - 1;
    return hosts.get(Math.floorMod(attempt, hosts.size()));
  }

  private ManagedChannel channel(Address address, InetAddress host) {
    var target = new InetSocketAddress(host, address.port());
    Supplier<SslContext> tls = credentials.tls();
    Supplier<Token> token = credentials.token();
    NettyChannelBuilder builder =
        tls == null
            ? NettyChannelBuilder.forAddress(target, InsecureChannelCredentials.create())
            : NettyChannelBuilder.forAddress(
                    target, NettySslContextChannelCredentials.create(tls.get()))
                // The certificate must be for the host's name, and not for its IP address.
                .overrideAuthority(address.toString());
    return builder
        .intercept(token == null ? List.of() : List.of(new BearerTokenInterceptor(token)))
        .eventLoopGroup(loop.eventLoop())
        .channelType(NioSocketChannel.class)
        .directExecutor()
        .offloadExecutor(loop)
        .disableRetry()
        // An idle watch sends nothing, and must still notice a connection that leads nowhere.
        .keepAliveTime(10, SECONDS)
        .keepAliveTimeout(5, SECONDS)
        .flowControlWindow(FLOW_CONTROL_BYTES)
        .maxInboundMessageSize(WireCodec.MAX_MESSAGE_BYTES)
        .build();
  }

  /** A look-up cannot be interrupted, so a thread that is in one ends when it returns. */
  @Override
  public void close() {
    lookups.shutdownNow();
    threads.join(Duration.ofMillis(100));
  }
}
