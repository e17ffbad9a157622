package io.quorate.client;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.grpc.GrpcClientRuntime;
import io.quorate.client.internal.metrics.MicrometerClientMetrics;
import io.quorate.client.internal.security.CertificateAndKey;
import io.quorate.client.internal.security.Credentials;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.Endpoints;
import io.quorate.construction.SharedObject;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A client of a Quorate cluster. It is safe for many threads, and one for each process is best,
 * because its calls on one object combine.
 *
 * <p>Every call has a deadline, and ends in one of three ways. It returns: it happened, once. It
 * throws {@link OutcomeUnknownException}: nobody can tell whether it has happened, or will. It
 * throws anything else: it certainly did not happen. The client retries by itself until the
 * deadline, and that never applies an operation twice.
 *
 * <p>Each call has a twin that returns a future. A bad argument, or a closed client, throws at
 * once; every other failure comes through the future. Callbacks run on the client's worker threads
 * and may block. Cancelling a future does not stop its call, but does end a wait for a lease or for
 * an item of a queue.
 *
 * <p>The interfaces of this package are there to be called. Later releases add methods to them, and
 * components to the records that they return.
 */
public interface Quorate extends AutoCloseable {
  /**
   * Returns a client at once, and connects in the background.
   *
   * @param endpoints {@code host:port} pairs or URLs, with commas between them. An {@code https} or
   *     {@code grpcs} URL turns TLS on. One live node is enough to find the others.
   */
  static Quorate connect(String endpoints) {
    return builder(endpoints).connect();
  }

  /** Like {@link #connect}, with options. */
  static Builder builder(String endpoints) {
    return new Builder(endpoints);
  }

  /** The key-value store. Its keys share one name space with counters and objects. */
  KeyValue keyValue();

  /**
   * The objects of your own type that {@link #object} makes, with the calls of a key-value store.
   */
  <T> ObjectStore<T> objects(Codec<T> codec);

  /**
   * Runs a function whose reads and writes of keys, counters and objects take effect at one
   * instant, and returns its result. Transactions and all other calls are strictly serializable.
   * One that writes nothing is a consistent read, and needs only the right to read.
   *
   * <p>After a conflict the function runs again, until the deadline. So it must have no side
   * effects. A run that is thrown away may see names from different instants. If the run that
   * counts throws, nothing changes and this call throws the same exception.
   */
  <R extends @Nullable Object> R transact(Function<? super Transaction, R> function);

  /** The twin of {@link #transact}. The function runs on a worker thread, and may block. */
  <R extends @Nullable Object> CompletableFuture<R> transactAsync(
      Function<? super Transaction, R> function);

  /** Lists, inspects and deletes objects of every type. */
  Catalog catalog();

  /**
   * Takes a lease that stands for this process, so that {@linkplain KeyValue#withLease keys can be
   * bound to it}. It is renewed in the background until it is released or the client is closed.
   *
   * @param prefix the start of the session's name, on which the client needs the right to write
   * @param lease 100 ms to 24 hours. That is how long the session outlives a process that dies.
   */
  Lease session(String prefix, Duration lease);

  /** The twin of {@link #session}. */
  CompletableFuture<Lease> sessionAsync(String prefix, Duration lease);

  /** The counter of this name, which starts at zero. */
  Counter counter(String name);

  /**
   * The lock of this name. Locks, semaphores and elections share one name space with keys and
   * objects, and take no space while nobody holds or waits. Their {@linkplain Lease leases} last 10
   * seconds unless another length is given.
   */
  Lock lock(String name);

  /**
   * Like {@link #lock(String)}, with leases of the given length.
   *
   * @param lease 100 ms to 24 hours. That is how long a dead holder or waiter can hold up the
   *     others. A live one rides out an outage of up to half of it.
   */
  Lock lock(String name, Duration lease);

  /**
   * The semaphore of this name.
   *
   * @param permits 1 to 1,024. All who use it at the same time must give the same number.
   */
  Semaphore semaphore(String name, int permits);

  /** Like {@link #semaphore(String, int)}, with leases of the given length. */
  Semaphore semaphore(String name, int permits, Duration lease);

  /** The election of this name. */
  Election election(String name);

  /** The election of this name, with leases of the given length. */
  Election election(String name, Duration lease);

  /** The queue of this name, which starts empty. */
  <T> FifoQueue<T> queue(String name, Codec<T> codec);

  /**
   * The object of this name, of your own type. The nodes store its encoded state, and your
   * operations run in this process.
   *
   * @param initial its state until somebody changes it; all its users must give the same
   */
  <S> SharedObject<S> object(String name, S initial, Codec<S> codec);

  /**
   * The atomic register of this name. Registers have a name space of their own, and no type.
   *
   * @param initial what it reads as until somebody writes it
   */
  <T> AtomicRegister<T> register(String name, T initial, Codec<T> codec);

  /**
   * Like {@link #object}, on the classic construction, which needs nothing but atomic registers. It
   * is the readable reference, and takes over ten times the round trips. This client's calls on one
   * name combine, so an operation may run on the thread of another call. Clients take turns, so
   * each busy one makes the others wait longer. A name keeps the construction that it was first
   * used with.
   */
  <S> ClassicHandle<S> classicObject(String name, S initial, Codec<S> codec);

  /**
   * The replicated memory of this name, on which the algorithms of {@code io.quorate.primitives}
   * run across processes. Memories have a name space of their own. Each read, each write and each
   * wait for other processes has a deadline of its own.
   */
  Memory memory(String name);

  /** A view of this client whose calls have another deadline. Closing either closes both. */
  Quorate withTimeout(Duration timeout);

  /**
   * Fails the calls that are pending, tells the holders of this client's leases, gives those leases
   * back, and releases all threads and sockets. It waits up to 3 seconds for the holders' callbacks
   * and the cluster, also on an interrupted thread. A lease that is not back by then runs out.
   */
  @Override
  void close();

  /** The options of a client. */
  final class Builder {
    private final List<Address> endpoints;
    private Duration timeout = QuorateClient.DEFAULT_TIMEOUT;
    private long cacheBytes = GrpcClientRuntime.defaultCacheBytes();
    private Routing routing = Routing.AUTO;
    private @Nullable String label;
    private boolean tls;
    private @Nullable Path ca;
    private @Nullable CertificateAndKey identity;
    private Credentials credentials = Credentials.NONE;
    private Supplier<ClientMetrics> metrics = () -> ClientMetrics.NONE;

    private Builder(String endpoints) {
      Endpoints parsed = Endpoints.parse(endpoints);
      this.endpoints = parsed.addresses();
      this.tls = parsed.tls();
    }

    /** Sets the time that each call may take. The default is 5 seconds. */
    public Builder timeout(Duration timeout) {
      this.timeout = QuorateClient.checkTimeout(timeout);
      return this;
    }

    /**
     * Sets the memory for the states that this client wrote last, which saves their next update a
     * round trip. The default is an eighth of the heap, up to 128 MiB.
     */
    public Builder cacheBytes(long bytes) {
      if (bytes < 0) {
        throw new IllegalArgumentException("the cache size is negative: " + bytes);
      }
      this.cacheBytes = bytes;
      return this;
    }

    /** Sets which calls go to the helper node. The default is {@link Routing#AUTO}. */
    public Builder routing(Routing routing) {
      this.routing = requireNonNull(routing);
      return this;
    }

    /**
     * Sets how this client shows among the holders and waiters of locks, semaphores and sessions,
     * in up to 128 bytes. The default is its process id and host, such as {@code 4711@web-3}.
     */
    public Builder label(String label) {
      this.label = LeaseSpec.checkLabel(label);
      return this;
    }

    /**
     * Uses TLS. A node's certificate must name its host, and come from an authority that the JVM
     * trusts.
     */
    public Builder tls() {
      this.tls = true;
      return this;
    }

    /** Like {@link #tls()}, but trusts only the authorities in this PEM file. */
    public Builder tls(Path ca) {
      this.ca = requireNonNull(ca);
      return tls();
    }

    /**
     * Uses TLS, and shows this certificate to nodes that demand one.
     *
     * @param certificate a PEM file with the certificate, and then any intermediate ones
     * @param key a PEM file with its key, without a passphrase
     */
    public Builder clientCertificate(Path certificate, Path key) {
      this.identity = new CertificateAndKey(requireNonNull(certificate), requireNonNull(key));
      return tls();
    }

    /** Sends this bearer token. Calls beyond its rights throw {@link PermissionDeniedException}. */
    public Builder token(String token) {
      credentials = credentials.withToken(token);
      return this;
    }

    /** Like {@link #token}, from a file that holds nothing else. */
    public Builder tokenFile(Path file) {
      credentials = credentials.withTokenFile(file);
      return this;
    }

    /** Lets the token go beyond loopback without TLS. It turns off no check of a certificate. */
    public Builder insecure() {
      credentials = credentials.withInsecure(true);
      return this;
    }

    /**
     * Measures the client on a registry of Micrometer, which you add as a dependency yourself.
     * Clients with the same tags add to the same counts.
     *
     * @param registry an {@code io.micrometer.core.instrument.MeterRegistry}. The type is not named
     *     here, so that frameworks can reflect over this class without Micrometer.
     * @param tags keys and values in turn, for all of this client's meters
     */
    public Builder meterRegistry(Object registry, String... tags) {
      requireNonNull(registry);
      String[] copy = tags.clone();
      metrics = () -> metricsOn(registry, copy);
      return this;
    }

    /**
     * Returns the client at once, and connects in the background. The files of certificates, keys
     * and tokens are read again for each new connection.
     *
     * @throws IllegalArgumentException if one of those files is bad, or the registry or its tags
     */
    public Quorate connect() {
      Credentials all = tls ? credentials.withTls(ca, identity) : credentials;
      QuorateClient client =
          QuorateClient.open(
              GrpcClientRuntime.withOwnThreads(cacheBytes, all, metrics.get()), endpoints, routing);
      return (label == null ? client : client.withLabel(label)).withTimeout(timeout);
    }

    private static ClientMetrics metricsOn(Object registry, String[] tags) {
      try {
        return MicrometerClientMetrics.on(registry, tags);
      } catch (NoClassDefFoundError e) {
        throw new IllegalArgumentException(
            "meterRegistry needs the dependency io.micrometer:micrometer-core", e);
      }
    }
  }
}
