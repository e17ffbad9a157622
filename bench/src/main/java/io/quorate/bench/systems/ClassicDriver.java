package io.quorate.bench.systems;

import io.quorate.bench.driver.Driver;
import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.primitives.Codec;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Drives Quorate's classic construction, with one shared object for each key. */
final class ClassicDriver implements Driver {
  private static final Versioned ABSENT = new Versioned(new byte[0], 0);
  private static final Codec<Versioned> CODEC =
      Codec.of("bench-value", ClassicDriver::encode, ClassicDriver::decode);

  private final Quorate quorate;
  private final Map<String, SharedObject<Versioned>> objects = new ConcurrentHashMap<>();

  ClassicDriver(String endpoints) {
    this.quorate = Quorate.connect(endpoints);
  }

  @Override
  public CompletableFuture<Optional<Versioned>> get(String key) {
    return object(key)
        .readAsync()
        .thenApply(current -> Optional.of(current).filter(v -> v.version() > 0));
  }

  @Override
  public CompletableFuture<Long> put(String key, byte[] value) {
    return object(key)
        .invokeAsync(current -> Transition.to(after(current, value), current.version() + 1));
  }

  @Override
  public CompletableFuture<CasOutcome> compareAndSet(String key, long version, byte[] value) {
    return object(key)
        .invokeAsync(
            current ->
                current.version() == version
                    ? Transition.to(after(current, value), CasOutcome.of(true))
                    : Transition.to(current, CasOutcome.of(false)));
  }

  @Override
  public CounterHandle counter(String name) {
    return SdkDriver.counterOn(quorate.classicObject(name, 0L, Codecs.longs()));
  }

  @Override
  public CasRegister casRegister(String name) {
    return new ObjectCasRegister(quorate.classicObject(name, 0L, Codecs.longs()));
  }

  /**
   * Closes the client and leaves its handles unreleased, because the cluster is thrown away next.
   */
  @Override
  public void close() {
    quorate.close();
  }

  private SharedObject<Versioned> object(String key) {
    return objects.computeIfAbsent(key, name -> quorate.classicObject(name, ABSENT, CODEC));
  }

  private static Versioned after(Versioned current, byte[] value) {
    return new Versioned(value, current.version() + 1);
  }

  private static byte[] encode(Versioned state) {
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES + state.value().length);
    return bytes.putLong(state.version()).put(state.value()).array();
  }

  private static Versioned decode(byte[] bytes) {
    byte[] value = Arrays.copyOfRange(bytes, Long.BYTES, bytes.length);
    return new Versioned(value, ByteBuffer.wrap(bytes).getLong());
  }
}
