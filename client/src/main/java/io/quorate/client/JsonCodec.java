package io.quorate.client;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.BeanPropertyWriter;
import com.fasterxml.jackson.databind.ser.BeanSerializerModifier;
import io.quorate.primitives.Codec;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The only class that needs Jackson, so that the SDK runs without it. */
final class JsonCodec {
  private static final JsonMapper MAPPER =
      JsonMapper.builder()
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .addModule(new SimpleModule().setSerializerModifier(new ComponentsOnly()))
          .build();

  private JsonCodec() {}

  static <R extends Record> Codec<R> of(Class<R> type) {
    return Codec.of(
        "json:" + type.getSimpleName(), JsonCodec::encode, bytes -> MAPPER.readValue(bytes, type));
  }

  private static byte[] encode(Record value) {
    try {
      return MAPPER.writeValueAsBytes(value);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException("cannot be written as JSON: " + e.getMessage(), e);
    }
  }

  /** Keeps a record's {@code isEmpty()} or {@code getTotal()} from being stored as a field. */
  private static final class ComponentsOnly extends BeanSerializerModifier {
    @Override
    public List<BeanPropertyWriter> changeProperties(
        SerializationConfig config, BeanDescription bean, List<BeanPropertyWriter> properties) {
      if (bean.getBeanClass().isRecord()) {
        Set<String> components =
            Stream.of(bean.getBeanClass().getRecordComponents())
                .map(RecordComponent::getName)
                .collect(Collectors.toSet());
        properties.removeIf(property -> !components.contains(property.getMember().getName()));
      }
      return properties;
    }
  }
}
