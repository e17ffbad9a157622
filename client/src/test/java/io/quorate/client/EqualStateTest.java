package io.quorate.client;

import static io.quorate.client.contract.Fixtures.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.StringValue;
import io.quorate.construction.internal.codec.StoredState;
import io.quorate.primitives.Codec;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** An operation that returns an equal state writes nothing, and any other is never skipped. */
class EqualStateTest {
  record Tags(Set<String> tags, Map<String, Integer> counts, int added) {}

  private static final byte[] TAGS =
      bytes("{\"tags\":[\"b\",\"a\"], \"counts\":{\"y\":1,\"x\":2},\"unknown\":1}");

  @Test
  void equalStateWithOtherBytesWritesNothing() {
    Codec<Tags> codec = Codecs.json(Tags.class);
    assertThat(writes(codec, TAGS, t -> t)).isFalse();
    assertThat(writes(codec, TAGS, t -> new Tags(Set.of("a", "b"), new HashMap<>(t.counts), 0)))
        .isFalse();
    assertThat(writes(Codecs.bytes(), new byte[] {1}, byte[]::clone)).isFalse();
    // The field's length is padded, so that encoding the message again gives other bytes.
    byte[] padded = {0x0a, (byte) 0x81, 0, 'a'};
    assertThat(writes(Codecs.protobuf(StringValue.of("")), padded, v -> StringValue.of("a")))
        .isFalse();
  }

  record Customer(String id, int points) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Customer customer && id.equals(customer.id);
    }

    @Override
    public int hashCode() {
      return id.hashCode();
    }
  }

  @Test
  void changeThatEqualsCannotSeeIsWritten() {
    byte[] customer = bytes("{\"id\":\"a\",\"points\":1}");
    assertThat(writes(Codecs.json(Customer.class), customer, c -> new Customer("a", 2))).isTrue();
    UnaryOperator<Tags> mutate =
        t -> {
          t.tags.add("c");
          return t;
        };
    UnaryOperator<Tags> reorder =
        t -> {
          t.counts.put("y", t.counts.remove("y"));
          return t;
        };
    assertThat(writes(Codecs.json(Tags.class), TAGS, mutate)).isTrue();
    assertThat(writes(Codecs.json(Tags.class), TAGS, reorder)).isTrue();
  }

  private static <T> boolean writes(Codec<T> codec, byte[] bytes, UnaryOperator<T> operation) {
    StoredState<T> state = new StoredState<>(codec, bytes);
    return state.replaceWith(operation.apply(state.value())) != bytes;
  }
}
