package io.quorate.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.checker.Model;
import io.quorate.checker.Models;
import io.quorate.checker.Op;
import io.quorate.client.Versioned;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/**
 * The kinds of calls that clients make, each with the model that its history must fit. A new
 * constant takes part in every run.
 */
enum ChaosWorkload {
  KEY_VALUE(Models.keyValue()) {
    @Override
    void change(RecordingClient client, String key, RandomGenerator random) {
      ClusterApi api = client.api();
      String value = client.freshValue();
      switch (random.nextInt(5)) {
        case 0 -> client.record(this, Op.of("delete").on(key), () -> api.delete(key));
        case 1, 2 ->
            client.record(
                this, Op.of("put", value).on(key), returningNull(() -> api.put(key, bytes(value))));
        default -> {
          // No value is written twice, so comparing versions is comparing values.
          Optional<Versioned> seen = api.get(key);
          long version = seen.map(Versioned::version).orElse(0L);
          Op swap = Op.of("cas", Arrays.asList(text(seen), value)).on(key);
          client.record(this, swap, () -> api.compareAndSet(key, version, bytes(value)));
        }
      }
    }

    @Override
    void read(RecordingClient client, String key) {
      client.record(this, Op.of("get").on(key), () -> text(client.api().get(key)));
    }
  },

  COUNTER(Models.counter()) {
    @Override
    void change(RecordingClient client, String key, RandomGenerator random) {
      client.record(this, Op.of("add", 1).on(key), () -> client.api().add(key, 1));
    }

    @Override
    void read(RecordingClient client, String key) {
      client.record(this, Op.of("read").on(key), () -> client.api().add(key, 0));
    }
  },

  REGISTER(Models.register()) {
    @Override
    void change(RecordingClient client, String key, RandomGenerator random) {
      String value = client.freshValue();
      client.record(
          this,
          Op.of("write", value).on(key),
          returningNull(() -> client.api().write(key, bytes(value))));
    }

    @Override
    void read(RecordingClient client, String key) {
      client.record(this, Op.of("read").on(key), () -> text(client.api().read(key)));
    }
  };

  @SuppressWarnings("ImmutableEnumChecker") // Models are pure functions.
  final Model<?, Op, Object> model;

  ChaosWorkload(Model<?, Op, Object> model) {
    this.model = model;
  }

  abstract void change(RecordingClient client, String key, RandomGenerator random);

  /** Records one call that shows the key's whole state. */
  abstract void read(RecordingClient client, String key);

  private static Supplier<Object> returningNull(Runnable call) {
    return () -> {
      call.run();
      return null;
    };
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  private static String text(byte[] bytes) {
    return bytes.length == 0 ? null : new String(bytes, UTF_8);
  }

  private static String text(Optional<Versioned> found) {
    return found.map(versioned -> text(versioned.value())).orElse(null);
  }
}
