package io.quorate.client.internal;

import io.quorate.client.AtomicRegister;
import io.quorate.client.ClassicHandle;
import io.quorate.client.Counter;
import io.quorate.client.FifoQueue;
import io.quorate.client.KeyValue;
import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.construction.SharedObject;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.pipelined.Meters;
import io.quorate.construction.internal.types.UserType;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The SDK on a platform. */
public final class Client extends ClusterCoordination {
  public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);

  private final Runnable onClose;

  private Client(Caller caller, Protocols protocols, Runnable onClose) {
    super(caller, protocols);
    this.onClose = onClose;
  }

  public static Client open(Platform platform, List<Address> endpoints) {
    Replicas replicas = new Replicas(platform.loop(), platform.network());
    Client client = open(platform, new OwnNodes(platform.loop(), replicas));
    platform.loop().execute(() -> replicas.connect(endpoints));
    if (!platform.meters().equals(Meters.NONE)) {
      platform.loop().execute(new Attendance(client.protocols, platform.meters())::start);
    }
    return client;
  }

  public static Client open(Platform platform, Backend backend) {
    Calls calls = new Calls(platform.loop(), backend::timeoutCause, platform.meters());
    Protocols protocols = new Protocols(platform, backend);
    Supplier<CompletableFuture<?>> lastTask =
        () -> {
          calls.close();
          return protocols.close();
        };
    return new Client(
        new Caller(platform, calls, DEFAULT_TIMEOUT.toNanos()),
        protocols,
        () -> platform.shutDown(lastTask));
  }

  public static Duration checkTimeout(Duration timeout) {
    if (timeout.isNegative() || timeout.isZero()) {
      throw new IllegalArgumentException("the timeout must be above zero");
    }
    return timeout;
  }

  public boolean hasPendingCalls() {
    return caller.calls().hasPending();
  }

  /** For a node's own work, on the loop. */
  public Protocols protocols() {
    return protocols;
  }

  /** The time that each call may take. */
  public Duration timeout() {
    return Duration.ofNanos(caller.timeoutNanos());
  }

  @Override
  public KeyValue keyValue() {
    return new ClusterKeyValue(caller, protocols);
  }

  @Override
  public Counter counter(String name) {
    return new ClusterCounter(caller, protocols, Limits.checkName(name));
  }

  @Override
  public <S> SharedObject<S> object(String name, S initial, Codec<S> codec) {
    return new ClusterObject<>(
        caller, protocols, Limits.checkName(name), new UserType<>(initial, codec));
  }

  @Override
  public <T> AtomicRegister<T> register(String name, T initial, Codec<T> codec) {
    return new ClusterRegister<>(
        () -> caller, protocols, CellKind.REGISTER, Limits.checkName(name), initial, codec);
  }

  @Override
  public <S> ClassicHandle<S> classicObject(String name, S initial, Codec<S> codec) {
    return new ClusterClassic<>(caller, protocols, Limits.checkName(name), initial, codec);
  }

  @Override
  public <T> FifoQueue<T> queue(String name, Codec<T> codec) {
    protocols.replicasFor("a queue"); // Nodes return dead consumers' items, and forget segments.
    return new ClusterQueue<>(caller, protocols, Limits.checkName(name), codec);
  }

  @Override
  public Memory memory(String name) {
    return new ClusterMemory(
        () -> caller, caller.timeoutNanos(), protocols, Limits.checkName(name) + "\0m");
  }

  @Override
  public Client withTimeout(Duration timeout) {
    long nanos = Waits.toNanos(checkTimeout(timeout));
    return new Client(caller.withTimeout(nanos), protocols, onClose);
  }

  @Override
  public void close() {
    onClose.run();
  }
}
