package io.quorate.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.protobuf.DynamicMessage;
import io.quorate.primitives.Codec;
import io.quorate.proto.v1.PutRequest;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class CodecsTest {
  record Basket(String owner, List<Line> lines) {
    public boolean isEmpty() {
      return lines.isEmpty();
    }
  }

  record Line(String item, long count) {
    public long getDouble() {
      return 2 * count;
    }
  }

  record Older(String owner) {}

  @Property(seed = "1", tries = 200)
  void valuesComeBack(@ForAll String text, @ForAll long number, @ForAll byte[] bytes) {
    comesBack(Codecs.strings(), text);
    comesBack(Codecs.longs(), number);
    comesBack(Codecs.bytes(), bytes);
    comesBack(Codecs.json(Basket.class), new Basket(text, List.of(new Line(text, number))));
    comesBack(
        Codecs.protobuf(PutRequest.getDefaultInstance()),
        PutRequest.newBuilder().setKey(text).build());
  }

  @Test
  void foreignBytesAreRefused() {
    byte[] junk = {(byte) 0xff, 1, 2};
    for (Codec<?> codec :
        List.of(
            Codecs.strings(),
            Codecs.longs(),
            Codecs.json(Basket.class),
            Codecs.protobuf(PutRequest.getDefaultInstance()))) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> codec.decode(junk))
          .withMessageContaining(codec.type());
    }
    assertThatIllegalArgumentException().isThrownBy(() -> Codecs.strings().encode("\ud83d"));
  }

  @Test
  void protobufTakesAnyMessageAndNothingElse() {
    PutRequest message = PutRequest.newBuilder().setKey("k").build();
    DynamicMessage dynamic = DynamicMessage.newBuilder(message).build();
    assertThat(Codecs.protobuf(message).type()).isEqualTo("protobuf:quorate.v1.PutRequest");
    assertThat(Codecs.protobuf(dynamic).type()).isEqualTo("protobuf:quorate.v1.PutRequest");
    comesBack(Codecs.protobuf(dynamic), dynamic);
    for (Object other : List.of("text", message.toBuilder(), PutRequest.class)) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Codecs.protobuf(other))
          .withMessageContaining(other.getClass().getName() + " is not a protobuf message");
    }
  }

  @Test
  void eachVersionOfARecordReadsTheOthersStates() {
    byte[] older = Codecs.json(Older.class).encode(new Older("ada"));
    byte[] newer = Codecs.json(Basket.class).encode(new Basket("ada", List.of()));
    assertThat(Codecs.json(Basket.class).decode(older)).isEqualTo(new Basket("ada", null));
    assertThat(Codecs.json(Older.class).decode(newer)).isEqualTo(new Older("ada"));
  }

  private static <T> void comesBack(Codec<T> codec, T value) {
    assertThat(codec.decode(codec.encode(value))).isEqualTo(value);
  }
}
