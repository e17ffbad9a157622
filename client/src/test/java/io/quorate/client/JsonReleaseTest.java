package io.quorate.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import io.quorate.primitives.Codec;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.Date;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

/**
 * Every literal here is what the first release wrote for the value beside it. The codec must read
 * it, and must write the same bytes, which the release can therefore read.
 */
@SuppressWarnings({"ArrayRecordComponent", "JavaUtilDate"}) // Users have stored both.
class JsonReleaseTest {
  enum Color {
    RED,
    GREEN {}
  }

  record Scalars(
      int i, long l, double d, float f, char c, boolean isOn, String getText, Color URL) {}

  record Library(BigDecimal d, BigInteger i, UUID id, URI uri, Date date, AtomicLong count) {}

  record Containers(
      byte[] bytes, int[][] grid, Set<Color> set, Map<Long, List<Paid>> map, Deque<String> deque) {}

  record Loose(Map<String, Object> items) {}

  sealed interface Step {}

  record Paid(long cents) implements Step {}

  record Converted(
      @JsonDeserialize(as = Paid.class) Step step,
      @JsonDeserialize(contentAs = Paid.class) List<Step> steps) {}

  @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
  @JsonSubTypes(@JsonSubTypes.Type(value = Circle.class, name = "circle"))
  sealed interface Shape {}

  record Circle(int radius) implements Shape {}

  sealed interface Id {
    @JsonCreator
    static Id of(String text) {
      return new Sku(text);
    }
  }

  record Sku(String text) implements Id {
    @JsonValue
    public String json() {
      return text;
    }
  }

  static final class Bean {
    public String name = "";
  }

  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Annotated(@JsonProperty("n") int number, String absent, Shape shape, Id id, Bean bean) {
    @JsonProperty
    public int twice() {
      return 2 * number;
    }
  }

  record Balance(long cents, boolean frozen) {
    public long getCents() {
      return cents;
    }

    public boolean isFrozen() {
      return frozen;
    }
  }

  record Wallet(String owner, Balance balance) {}

  @Test
  void formatIsUnchanged() {
    same(
        new Scalars(-1, Long.MIN_VALUE, Double.NaN, 0.1f, '"', true, "é😀\n", Color.GREEN),
        """
        {"i":-1,"l":-9223372036854775808,"d":"NaN","f":0.1,"c":"\\"","isOn":true,"getText":"é\\uD83D\\uDE00\\n","URL":"GREEN"}\
        """);
    same(
        new Library(
            new BigDecimal("1.10"),
            BigInteger.TEN.pow(30),
            new UUID(1, 2),
            URI.create("a:b"),
            new Date(5),
            new AtomicLong(7)),
        """
        {"d":1.10,"i":1000000000000000000000000000000,"id":"00000000-0000-0001-0000-000000000002","uri":"a:b","date":5,"count":7}\
        """);
    same(
        new Containers(
            new byte[] {1, 2},
            new int[][] {{3}},
            Set.of(Color.RED),
            Map.of(4L, List.of(new Paid(5))),
            new ArrayDeque<>(List.of("x"))),
        """
        {"bytes":"AQI=","grid":[[3]],"set":["RED"],"map":{"4":[{"cents":5}]},"deque":["x"]}\
        """);
    same(
        new Loose(Map.of("a", List.of(1, 5_000_000_000L, 0.5, "b", Map.of("c", true)))),
        """
        {"items":{"a":[1,5000000000,0.5,"b",{"c":true}]}}\
        """);
    same(
        new Paid(5),
        """
        {"cents":5}\
        """);
    same(
        new Converted(new Paid(5), List.of(new Paid(6))),
        """
        {"step":{"cents":5},"steps":[{"cents":6}]}\
        """);
    same(
        new Annotated(1, null, new Circle(2), new Sku("s"), new Bean()),
        """
        {"n":1,"shape":{"kind":"circle","radius":2},"id":"s","bean":{"name":""}}\
        """);
  }

  @Test
  void statesThatLostTheirComponentsStillRead() {
    assertThat(Codecs.json(Balance.class).decode("{}".getBytes(UTF_8)))
        .isEqualTo(new Balance(0, false));
    assertThat(
            Codecs.json(Wallet.class).decode("{\"owner\":\"ada\",\"balance\":{}}".getBytes(UTF_8)))
        .isEqualTo(new Wallet("ada", new Balance(0, false)));
  }

  private static <R extends Record> void same(R value, String released) {
    @SuppressWarnings("unchecked") // It is the value's own class.
    Codec<R> codec = Codecs.json((Class<R>) value.getClass());
    assertThat(new String(codec.encode(value), UTF_8)).isEqualTo(released);
    assertThat(new String(codec.encode(codec.decode(released.getBytes(UTF_8))), UTF_8))
        .isEqualTo(released);
  }
}
