package io.quorate.client;

import static io.quorate.client.contract.Fixtures.refused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import io.quorate.primitives.Codec;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What the JSON codec accepts comes back equal, and what would not is refused by name. */
class JsonRoundTripTest {
  record Getters(long cents, boolean frozen, List<String> tags, String note, int x, int getX) {
    public long getCents() {
      return cents / 100;
    }

    public boolean isFrozen() {
      return frozen;
    }

    public List<String> getTags() {
      return List.of();
    }

    @JsonIgnore
    public String getNote() {
      return "";
    }
  }

  record AnnotatedGetter(long cents) {
    @JsonProperty("cents")
    public long getCents() {
      return cents;
    }
  }

  sealed interface Step {}

  sealed interface Final extends Step {}

  record Paid(BigDecimal amount, double rate) implements Step {}

  record Shipped(Optional<Instant> at) implements Final {}

  record Cancelled() implements Final {}

  /** Every kind of component that is not read back at the write, so only this test checks it. */
  record Plain(
      byte b,
      short s,
      int i,
      long l,
      Long boxed,
      double d,
      boolean isOn,
      String URL,
      UUID id,
      DayOfWeek day,
      BigInteger big,
      Instant instant,
      Duration duration,
      LocalDate date,
      LocalTime time,
      LocalDateTime dateTime,
      OffsetDateTime offset,
      Optional<Step> last,
      List<Optional<String>> notes,
      List<Step> steps) {}

  record Rich(
      ZonedDateTime zoned,
      OffsetTime time,
      Period period,
      Year year,
      YearMonth month,
      MonthDay day,
      ZoneId zone,
      ZoneOffset offset,
      OptionalInt i,
      OptionalLong l,
      OptionalDouble d,
      float f,
      char c,
      Map<LocalDate, Step> byDate,
      Map<ZoneId, Optional<List<Step>>> byZone,
      Set<Step> set,
      Box<Step> box) {}

  record Box<T>(T content) {}

  sealed interface Tree {}

  record Leaf(int value) implements Tree {}

  record Fork(Tree left, Optional<Tree> right) implements Tree {}

  @Test
  void componentWithAGetterIsStored() {
    comesBack(new Getters(901, true, List.of("a"), "note", 1, 2));
    comesBack(new AnnotatedGetter(901));
  }

  @Test
  void randomValuesComeBack() {
    Random random = new Random(1);
    Codec<Plain> plain = Codecs.json(Plain.class);
    Codec<Rich> rich = Codecs.json(Rich.class);
    Codec<Step> steps = Codecs.json(Step.class);
    for (int i = 0; i < 500; i++) {
      comesBack(plain, plain(random));
      comesBack(rich, rich(random));
      comesBack(steps, step(random));
    }
  }

  @Test
  void formatOfTimesOptionalsAndSealedTypes() {
    Step step = new Shipped(Optional.of(Instant.ofEpochSecond(1, 5)));
    assertThat(new String(Codecs.json(Step.class).encode(step), UTF_8))
        .isEqualTo("{\"@type\":\"Shipped\",\"at\":\"1970-01-01T00:00:01.000000005Z\"}");
    assertThat(Codecs.json(Step.class).decode("{\"@type\":\"Shipped\"}".getBytes(UTF_8)))
        .isEqualTo(new Shipped(Optional.empty()));
    comesBack(Codecs.json(Tree.class), new Fork(new Leaf(1), Optional.of(new Leaf(2))));
    refused(
        () -> Codecs.json(Step.class).decode("{\"@type\":\"java.io.File\"}".getBytes(UTF_8)),
        "not a valid json:Step");
  }

  record Bag(List<Map<String, Object>> items) {}

  record Ignoring(long id, @JsonIgnore String secret) {}

  record Doubling(long cents) {
    Doubling {
      cents *= 2;
    }
  }

  record Masking(String password) {
    @Override
    public String password() {
      return "***";
    }
  }

  record Outer(List<Doubling> prices, Optional<Masking> login) {}

  record Nested(Optional<Optional<String>> twice) {}

  record Keyed(Map<Leaf, String> byLeaf) {}

  record Holder(Keyed keyed) {}

  record Open(Runnable task) {}

  record Loose(Collection<String> names) {}

  @Test
  @SuppressWarnings("NullOptional") // It is one of the mistakes.
  void valueThatWouldChangeIsRefusedByItsPath() {
    isRefused(
        new Bag(List.of(Map.of(), Map.of("rate", new BigDecimal("0.1")))), "Bag.items[1].rate ");
    isRefused(new Bag(List.of(Map.of("count", 5L))), "Bag.items[0].count ");
    isRefused(new Bag(List.of(Map.of("leaf", new Leaf(1)))), "Bag.items[0].leaf ");
    isRefused(new Ignoring(1, "s"), "Ignoring.secret ");
    isRefused(new Outer(List.of(new Doubling(1)), Optional.empty()), "Outer.prices[0].cents ");
    isRefused(new Outer(List.of(), Optional.of(new Masking("p"))), "Outer.login.password ");
    isRefused(new Shipped(null), "Shipped.at ");
    isRefused(new Nested(Optional.of(Optional.empty())), "Nested.twice ");
    isRefused(new Holder(new Keyed(Map.of(new Leaf(1), "a"))), "Holder.keyed.byLeaf ");
    isRefused(new Open(() -> {}), "Open.task ");
    isRefused(new Loose(Set.of("a")), "Loose.names ");
  }

  @Test
  void numberTooLongToReadIsNotWritten() {
    Paid paid = new Paid(new BigDecimal(BigInteger.TEN.pow(2000)), 0);
    byte[] bytes;
    try {
      bytes = Codecs.json(Paid.class).encode(paid);
    } catch (IllegalArgumentException refused) {
      assertThat(refused).hasMessageStartingWith("Paid"); // Jackson has the limit from 2.15 on.
      return;
    }
    assertThat(Codecs.json(Paid.class).decode(bytes)).isEqualTo(paid);
  }

  static final class Bean {
    public String firstName = "";
    int hidden;
  }

  @Test
  void ownMapperTakesAnyClassAndIsChecked() {
    ObjectMapper mapper =
        new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);
    Codec<Bean> codec = Codecs.json(Bean.class, mapper);
    Bean bean = new Bean();
    bean.firstName = "ada";
    assertThat(codec.type()).isEqualTo("json:Bean");
    assertThat(new String(codec.encode(bean), UTF_8)).isEqualTo("{\"first_name\":\"ada\"}");
    assertThat(codec.decode(codec.encode(bean)).firstName).isEqualTo("ada");
    bean.hidden++;
    refused(() -> codec.encode(bean), "Bean.hidden ");
    refused(() -> Codecs.json(Bean.class), "use Codecs.json(type, mapper)");
    refused(() -> Codecs.json(Bean.class, "mapper"), "java.lang.String is not");
  }

  private static Plain plain(Random random) {
    LocalDateTime dateTime = dateTime(random);
    return new Plain(
        (byte) random.nextInt(),
        (short) random.nextInt(),
        random.nextInt(),
        number(random),
        random.nextBoolean() ? null : number(random),
        fraction(random),
        random.nextBoolean(),
        text(random),
        new UUID(random.nextLong(), random.nextLong()),
        dateTime.getDayOfWeek(),
        new BigInteger(random.nextInt(400), random).negate(),
        instant(random),
        Duration.ofSeconds(number(random), nanos(random)),
        dateTime.toLocalDate(),
        dateTime.toLocalTime(),
        dateTime,
        dateTime.atOffset(offset(random)),
        Optional.of(step(random)).filter(s -> random.nextBoolean()),
        List.of(Optional.empty(), Optional.of(text(random))),
        Stream.generate(() -> step(random)).limit(random.nextInt(4)).toList());
  }

  private static Rich rich(Random random) {
    LocalDateTime dateTime = dateTime(random);
    ZoneId zone = random.nextBoolean() ? offset(random) : ZoneId.of("Europe/Paris");
    // The hour that occurs twice when summer time ends.
    ZonedDateTime zoned =
        Instant.parse("2030-10-27T00:00:00Z").plusSeconds(random.nextInt(7200)).atZone(zone);
    boolean present = random.nextBoolean();
    return new Rich(
        zoned,
        dateTime.toLocalTime().atOffset(offset(random)),
        Period.of(random.nextInt(), random.nextInt(), random.nextInt()),
        Year.from(dateTime),
        YearMonth.from(dateTime),
        MonthDay.from(dateTime),
        zone,
        offset(random),
        present ? OptionalInt.of(random.nextInt()) : OptionalInt.empty(),
        present ? OptionalLong.of(number(random)) : OptionalLong.empty(),
        present ? OptionalDouble.of(fraction(random)) : OptionalDouble.empty(),
        random.nextFloat(),
        (char) random.nextInt(),
        Map.of(dateTime.toLocalDate(), step(random)),
        Map.of(zone, Optional.of(List.of(step(random)))),
        Set.of(step(random)),
        new Box<>(step(random)));
  }

  private static Step step(Random random) {
    return switch (random.nextInt(3)) {
      case 0 ->
          new Paid(
              new BigDecimal(
                  new BigInteger(random.nextInt(200), random), random.nextInt(-150, 150)),
              fraction(random));
      case 1 -> new Shipped(Optional.of(instant(random)).filter(at -> random.nextBoolean()));
      default -> new Cancelled();
    };
  }

  /** Of any size, and often an extreme. */
  private static long number(Random random) {
    long[] extremes = {Long.MIN_VALUE, Long.MAX_VALUE, 0, -1};
    return random.nextInt(4) == 0
        ? extremes[random.nextInt(4)]
        : random.nextLong() >> random.nextInt(64);
  }

  private static double fraction(Random random) {
    double[] special = {-0.0, Double.NaN, Double.NEGATIVE_INFINITY, Double.MIN_VALUE};
    return random.nextInt(4) == 0
        ? special[random.nextInt(4)]
        : Double.longBitsToDouble(random.nextLong());
  }

  /** With control characters and lone surrogates. */
  private static String text(Random random) {
    StringBuilder text = new StringBuilder();
    random
        .ints(random.nextInt(20))
        .forEach(c -> text.append((char) (c >>> random.nextInt(16, 28))));
    return text.append(random.nextBoolean() ? "\ud83d" : "").toString();
  }

  private static int nanos(Random random) {
    return random.nextBoolean() ? 0 : random.nextInt(1_000_000_000);
  }

  private static Instant instant(Random random) {
    return Instant.ofEpochSecond(number(random) % Instant.MAX.getEpochSecond(), nanos(random));
  }

  private static LocalDateTime dateTime(Random random) {
    return LocalDateTime.ofEpochSecond(
        number(random) % 31_000_000_000_000_000L, nanos(random), ZoneOffset.UTC);
  }

  private static ZoneOffset offset(Random random) {
    return ZoneOffset.ofTotalSeconds(random.nextInt(-18 * 3600, 18 * 3600 + 1));
  }

  @SuppressWarnings("unchecked") // It is the value's own class.
  private static <R extends Record> Codec<R> codecOf(R value) {
    return Codecs.json((Class<R>) value.getClass());
  }

  private static void isRefused(Record value, String path) {
    refused(() -> codecOf(value).encode(value), path);
  }

  private static void comesBack(Record value) {
    comesBack(codecOf(value), value);
  }

  private static <T> void comesBack(Codec<T> codec, T value) {
    assertThat(codec.decode(codec.encode(value))).isEqualTo(value);
  }
}
