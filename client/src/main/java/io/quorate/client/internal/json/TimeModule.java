package io.quorate.client.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.KeyDeserializer;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.deser.std.StdScalarDeserializer;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.StdScalarSerializer;
import java.io.IOException;
import java.time.DateTimeException;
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
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.function.Function;

/**
 * The {@code java.time} types as ISO 8601 text, also as the keys of maps. Jackson's own module for
 * them is another dependency, and the stored format must not vary with the class path.
 */
final class TimeModule extends SimpleModule {
  TimeModule() {
    super("time");
    add(Duration.class, Duration::toString, Duration::parse);
    add(Instant.class, Instant::toString, Instant::parse);
    add(LocalDate.class, LocalDate::toString, LocalDate::parse);
    add(LocalDateTime.class, LocalDateTime::toString, LocalDateTime::parse);
    add(LocalTime.class, LocalTime::toString, LocalTime::parse);
    add(MonthDay.class, MonthDay::toString, MonthDay::parse);
    add(OffsetDateTime.class, OffsetDateTime::toString, OffsetDateTime::parse);
    add(OffsetTime.class, OffsetTime::toString, OffsetTime::parse);
    add(Period.class, Period::toString, Period::parse);
    add(ZonedDateTime.class, ZonedDateTime::toString, ZonedDateTime::parse);
    add(ZoneId.class, ZoneId::getId, ZoneId::of);
    add(ZoneOffset.class, ZoneOffset::getId, ZoneOffset::of);
    // These two cannot parse their own toString() for every year.
    add(Year.class, DateTimeFormatter.ofPattern("uuuu", Locale.ROOT)::format, Year::parse);
    add(
        YearMonth.class,
        DateTimeFormatter.ofPattern("uuuu-MM", Locale.ROOT)::format,
        YearMonth::parse);
  }

  private <T> void add(Class<T> type, Function<T, String> format, Function<String, T> parse) {
    addSerializer(
        type,
        new StdScalarSerializer<T>(type) {
          @Override
          public void serialize(T value, JsonGenerator out, SerializerProvider provider)
              throws IOException {
            out.writeString(format.apply(value));
          }
        });
    addKeySerializer(
        type,
        new JsonSerializer<T>() {
          @Override
          public void serialize(T key, JsonGenerator out, SerializerProvider provider)
              throws IOException {
            out.writeFieldName(format.apply(key));
          }
        });
    addDeserializer(
        type,
        new StdScalarDeserializer<T>(type) {
          @Override
          public T deserialize(JsonParser in, DeserializationContext context) throws IOException {
            String text = in.getText();
            try {
              return parse.apply(text);
            } catch (DateTimeException e) {
              throw context.weirdStringException(text, type, e.getMessage());
            }
          }
        });
    addKeyDeserializer(
        type,
        new KeyDeserializer() {
          @Override
          public Object deserializeKey(String key, DeserializationContext context)
              throws IOException {
            try {
              return parse.apply(key);
            } catch (DateTimeException e) {
              throw context.weirdKeyException(type, key, e.getMessage());
            }
          }
        });
  }
}
