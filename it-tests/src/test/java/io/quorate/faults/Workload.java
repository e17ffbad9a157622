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

/** What clients do, and the model that judges it. A new constant joins every run. */
enum Workload {
  KEY_VALUE(Models.keyValue()) {
    @Override
    void change(Actor actor, String key, RandomGenerator random) {
      Door door = actor.door();
      String value = actor.freshValue();
      switch (random.nextInt(5)) {
        case 0 -> actor.record(this, Op.of("delete").on(key), () -> door.delete(key));
        case 1, 2 ->
            actor.record(
                this, Op.of("put", value).on(key), silent(() -> door.put(key, bytes(value))));
        default -> {
          // No value is written twice, so comparing versions is comparing values.
          Optional<Versioned> seen = door.get(key);
          long version = seen.map(Versioned::version).orElse(0L);
          Op swap = Op.of("cas", Arrays.asList(text(seen), value)).on(key);
          actor.record(this, swap, () -> door.compareAndSet(key, version, bytes(value)));
        }
      }
    }

    @Override
    void read(Actor actor, String key) {
      actor.record(this, Op.of("get").on(key), () -> text(actor.door().get(key)));
    }
  },

  COUNTER(Models.counter()) {
    @Override
    void change(Actor actor, String key, RandomGenerator random) {
      actor.record(this, Op.of("add", 1).on(key), () -> actor.door().add(key, 1));
    }

    @Override
    void read(Actor actor, String key) {
      actor.record(this, Op.of("read").on(key), () -> actor.door().add(key, 0));
    }
  },

  REGISTER(Models.register()) {
    @Override
    void change(Actor actor, String key, RandomGenerator random) {
      String value = actor.freshValue();
      actor.record(
          this, Op.of("write", value).on(key), silent(() -> actor.door().write(key, bytes(value))));
    }

    @Override
    void read(Actor actor, String key) {
      actor.record(this, Op.of("read").on(key), () -> text(actor.door().read(key)));
    }
  };

  @SuppressWarnings("ImmutableEnumChecker") // Models are pure functions.
  final Model<?, Op, Object> model;

  Workload(Model<?, Op, Object> model) {
    this.model = model;
  }

  abstract void change(Actor actor, String key, RandomGenerator random);

  /** Records one call that shows the key's whole state. */
  abstract void read(Actor actor, String key);

  private static Supplier<Object> silent(Runnable call) {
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
