package io.quorate.client.internal.json;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.BeanProperty;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.cfg.MapperConfig;
import com.fasterxml.jackson.databind.deser.ContextualDeserializer;
import com.fasterxml.jackson.databind.deser.Deserializers;
import com.fasterxml.jackson.databind.jsontype.TypeSerializer;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.ContextualSerializer;
import com.fasterxml.jackson.databind.ser.Serializers;
import java.io.IOException;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An optional as its content, or as null. One that the stored state lacks reads as empty. */
final class OptionalModule extends SimpleModule {
  OptionalModule() {
    super("optional");
  }

  @Override
  public void setupModule(SetupContext context) {
    context.addSerializers(
        new Serializers.Base() {
          @Override
          public @Nullable JsonSerializer<?> findSerializer(
              SerializationConfig config, JavaType type, BeanDescription bean) {
            return kindOf(type, config).map(kind -> new Writer(kind.content(), null)).orElse(null);
          }
        });
    context.addDeserializers(
        new Deserializers.Base() {
          @Override
          public @Nullable JsonDeserializer<?> findBeanDeserializer(
              JavaType type, DeserializationConfig config, BeanDescription bean) {
            return kindOf(type, config).map(kind -> new Reader(kind, null)).orElse(null);
          }
        });
  }

  /** One of the four classes of optionals, with the declared type of its content. */
  private record Kind(JavaType content, Object empty, Function<Object, Object> wrap) {}

  private static Optional<Kind> kindOf(JavaType type, MapperConfig<?> config) {
    Kind kind = null;
    if (type.hasRawClass(Optional.class)) {
      kind = new Kind(type.containedTypeOrUnknown(0), Optional.empty(), Optional::of);
    } else if (type.hasRawClass(OptionalInt.class)) {
      JavaType content = config.constructType(Integer.class);
      kind = new Kind(content, OptionalInt.empty(), n -> OptionalInt.of((int) n));
    } else if (type.hasRawClass(OptionalLong.class)) {
      JavaType content = config.constructType(Long.class);
      kind = new Kind(content, OptionalLong.empty(), n -> OptionalLong.of((long) n));
    } else if (type.hasRawClass(OptionalDouble.class)) {
      JavaType content = config.constructType(Double.class);
      kind = new Kind(content, OptionalDouble.empty(), n -> OptionalDouble.of((double) n));
    }
    return Optional.ofNullable(kind);
  }

  private static @Nullable Object contentOf(Object optional) {
    if (optional instanceof OptionalInt number) {
      return number.isPresent() ? number.getAsInt() : null;
    }
    if (optional instanceof OptionalLong number) {
      return number.isPresent() ? number.getAsLong() : null;
    }
    if (optional instanceof OptionalDouble number) {
      return number.isPresent() ? number.getAsDouble() : null;
    }
    return ((Optional<?>) optional).orElse(null);
  }

  private static final class Writer extends JsonSerializer<Object> implements ContextualSerializer {
    private final JavaType declared;

    /** Writes the content's name, if its declared type is one that needs it. */
    private final @Nullable TypeSerializer name;

    Writer(JavaType declared, @Nullable TypeSerializer name) {
      this.declared = declared;
      this.name = name;
    }

    @Override
    public Writer createContextual(SerializerProvider provider, @Nullable BeanProperty property)
        throws JsonMappingException {
      return new Writer(declared, provider.findTypeSerializer(declared));
    }

    @Override
    public void serialize(Object optional, JsonGenerator out, SerializerProvider provider)
        throws IOException {
      Object content = contentOf(optional);
      if (content == null) {
        out.writeNull();
        return;
      }
      JavaType actual = provider.constructSpecializedType(declared, content.getClass());
      JsonSerializer<Object> serializer = provider.findValueSerializer(actual, null);
      if (name == null) {
        serializer.serialize(content, out, provider);
      } else {
        serializer.serializeWithType(content, out, provider, name);
      }
    }

    @Override
    public boolean isEmpty(SerializerProvider provider, @Nullable Object optional) {
      return optional == null || contentOf(optional) == null;
    }
  }

  private static final class Reader extends JsonDeserializer<Object>
      implements ContextualDeserializer {
    private final Kind kind;

    /** Reads the content. Jackson calls {@link #createContextual} before it reads anything. */
    private final @Nullable JsonDeserializer<Object> reader;

    Reader(Kind kind, @Nullable JsonDeserializer<Object> reader) {
      this.kind = kind;
      this.reader = reader;
    }

    @Override
    public Reader createContextual(DeserializationContext context, @Nullable BeanProperty property)
        throws JsonMappingException {
      return new Reader(kind, context.findRootValueDeserializer(kind.content()));
    }

    @Override
    public Object deserialize(JsonParser in, DeserializationContext context) throws IOException {
      Object content = requireNonNull(reader).deserialize(in, context);
      return content == null ? kind.empty() : kind.wrap().apply(content);
    }

    @Override
    public Object getNullValue(DeserializationContext context) {
      return kind.empty();
    }
  }
}
