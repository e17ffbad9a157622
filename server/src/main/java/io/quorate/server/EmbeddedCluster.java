package io.quorate.server;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.base.Preconditions.checkState;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.grpc.GrpcClientRuntime;
import io.quorate.client.internal.security.CertificateAndKey;
import io.quorate.client.internal.security.Credentials;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.server.internal.node.ApiOptions;
import io.quorate.server.internal.node.Node;
import io.quorate.server.internal.node.NodeOptions;
import io.quorate.server.internal.node.Ports;
import io.quorate.server.internal.security.SecurityOptions;
import io.quorate.server.internal.security.ServerSecurity;
import io.quorate.server.internal.storage.DataDirectory;
import io.quorate.server.internal.storage.Directories;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Real nodes in this JVM, on loopback, for tests and for trying things out.
 *
 * <pre>{@code
 * try (EmbeddedCluster cluster = EmbeddedCluster.start(3);
 *     Quorate quorate = cluster.connect()) {
 *   cluster.stopNode(0);
 *   quorate.counter("hits").add(1);
 * }
 * }</pre>
 */
public final class EmbeddedCluster implements AutoCloseable {
  private static final long FORMING_SECONDS = 60;
  private static final long READY_SECONDS = 10;

  private final Path data;
  private final boolean temporary;
  private final Configuration members;
  private final SecurityOptions security;
  private final @Nullable Address api;
  private final Map<Integer, Node> running = new TreeMap<>();
  private boolean closed;

  private EmbeddedCluster(
      Path data,
      boolean temporary,
      Configuration members,
      SecurityOptions security,
      @Nullable Address api) {
    this.api = api;
    this.security = security;
    this.data = data;
    this.temporary = temporary;
    this.members = members;
  }

  /** Starts a cluster on free ports, with data that is deleted when it closes. */
  public static EmbeddedCluster start(int nodes) {
    return builder().nodes(nodes).start();
  }

  /** Like {@link #start}, with options. */
  public static Builder builder() {
    return new Builder();
  }

  /** The nodes' addresses, in the form that {@link Quorate#connect} takes. */
  public String endpoints() {
    return IntStream.range(0, size()).mapToObj(this::endpoint).collect(Collectors.joining(","));
  }

  /** The address of one node, counted from 0. */
  public String endpoint(int node) {
    return members.getMembers(node).getAddress();
  }

  /** The number of nodes, running or not. */
  public int size() {
    return members.getMembersCount();
  }

  /** Returns a new client with all rights, which the caller closes. */
  public Quorate connect() {
    Credentials credentials = new ServerSecurity(security).credentials();
    return QuorateClient.open(
        GrpcClientRuntime.withOwnThreads(GrpcClientRuntime.defaultCacheBytes(), credentials),
        Address.parseAll(endpoints()));
  }

  /** Stops a node if it is running. Its data stays. */
  public synchronized void stopNode(int node) {
    Node stopped = running.remove(Objects.checkIndex(node, size()));
    if (stopped != null) {
      stopped.close();
    }
  }

  /** Starts a node again if it is stopped. */
  public synchronized void startNode(int node) {
    checkState(!closed, "the cluster is closed");
    if (!running.containsKey(Objects.checkIndex(node, size()))) {
      String id = members.getMembers(node).getId();
      NodeOptions options = NodeOptions.of(id, data.resolve(id), members).withSecurity(security);
      if (node == 0 && api != null) {
        options = options.withApi(new ApiOptions(api, List.of()));
      }
      running.put(node, Node.start(options.withCacheBytes(options.cacheBytes() / size())));
    }
  }

  /** Stops all nodes, and deletes their data unless a directory was given for it. */
  @Override
  public synchronized void close() {
    closed = true;
    running.values().forEach(Node::close);
    running.clear();
    if (temporary) {
      Directories.delete(data);
    }
  }

  private synchronized EmbeddedCluster startAll() {
    try {
      for (int node = 0; node < size(); node++) {
        startNode(node);
      }
      for (Node node : running.values()) {
        node.joined().orTimeout(FORMING_SECONDS, SECONDS).join();
      }
      // A health check right after the start should pass. But a directory may have come back with
      // other members than these nodes, and then some node never gets ready.
      running.values().stream()
          .map(node -> node.ready().copy().completeOnTimeout(node, READY_SECONDS, SECONDS))
          .toList()
          .forEach(CompletableFuture::join);
      return this;
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** The options of an embedded cluster. */
  public static final class Builder {
    private static final int MAX_NODES = 9;

    private int nodes = 3;
    private int firstPort;
    private @Nullable Path data;
    private @Nullable CertificateAndKey identity;
    private @Nullable Path ca;
    private @Nullable Path clientCa;
    private @Nullable Path tokens;

    private @Nullable Address api;

    private Builder() {}

    /** Sets the number of nodes, from 1 to 9. The default is 3. */
    public Builder nodes(int nodes) {
      checkArgument(
          nodes >= 1 && nodes <= MAX_NODES, "an embedded cluster has 1 to 9 nodes, not %s", nodes);
      this.nodes = nodes;
      return this;
    }

    /** Puts the nodes on consecutive ports, instead of free ones. */
    public Builder firstPort(int port) {
      checkArgument(port >= 1 && port <= 65_535, "the port %s is not in 1..65535", port);
      this.firstPort = port;
      return this;
    }

    /** Keeps the data in this directory. A cluster that was there before comes back as it was. */
    public Builder data(Path directory) {
      this.data = directory;
      return this;
    }

    /**
     * Serves TLS, from PEM files.
     *
     * @param certificate that of all nodes, which must name 127.0.0.1
     * @param ca who signed it
     */
    public Builder tls(Path certificate, Path key, Path ca) {
      this.identity = new CertificateAndKey(certificate, key);
      this.ca = ca;
      return this;
    }

    /** Demands of each client and node a certificate that an authority in this PEM file signed. */
    public Builder clientCa(Path ca) {
      this.clientCa = ca;
      return this;
    }

    /** Demands a token from this list, in the format of {@code quorate node --tokens}. */
    public Builder tokens(Path file) {
      this.tokens = file;
      return this;
    }

    /**
     * Has the first node serve the HTTP API.
     *
     * @param address a host and a port on loopback, such as {@code 127.0.0.1:8401}
     */
    public Builder api(String address) {
      this.api = Address.parse(address);
      return this;
    }

    /** Returns once all nodes serve. */
    public EmbeddedCluster start() {
      SecurityOptions security = new SecurityOptions(identity, ca, clientCa, tokens, false);
      try {
        Configuration members = members();
        // All ports are checked first, so that one in use leaves no half-made cluster.
        members.getMembersList().forEach(m -> Ports.check(Address.parse(m.getAddress())));
        if (api != null) {
          Ports.checkLoopback(api);
        }
        Path directory = data != null ? data : Files.createTempDirectory("quorate-");
        return new EmbeddedCluster(directory, data == null, members, security, api).startAll();
      } catch (IOException e) {
        throw new UncheckedIOException("cannot use the data directory: " + e.getMessage(), e);
      }
    }

    private Configuration members() throws IOException {
      if (data != null && firstPort == 0) {
        var recorded = DataDirectory.identityIn(data.resolve("n1"));
        if (recorded.isPresent() && recorded.get().getConfiguration().getMembersCount() == nodes) {
          return MemberList.parse(MemberList.format(recorded.get().getConfiguration()));
        }
      }
      return MemberList.parse(
          IntStream.range(0, nodes)
              .mapToObj(i -> "n" + (i + 1) + "=" + addressOf(i))
              .collect(Collectors.joining(",")));
    }

    private Address addressOf(int node) {
      return firstPort == 0 ? Ports.free() : new Address("127.0.0.1", firstPort + node);
    }
  }
}
