package io.quorate.client.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.cfg.MapperConfig;
import com.fasterxml.jackson.databind.introspect.AccessorNamingStrategy;
import com.fasterxml.jackson.databind.introspect.AnnotatedClass;
import com.fasterxml.jackson.databind.introspect.AnnotatedField;
import com.fasterxml.jackson.databind.introspect.AnnotatedMethod;
import com.fasterxml.jackson.databind.introspect.DefaultAccessorNamingStrategy;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.BeanPropertyWriter;
import com.fasterxml.jackson.databind.ser.BeanSerializerModifier;
import com.fasterxml.jackson.databind.type.TypeFactory;
import com.fasterxml.jackson.databind.util.LRUMap;
import com.fasterxml.jackson.databind.util.LookupCache;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The mapper behind {@code Codecs.json(type)}. What it writes is a stored format. */
final class DefaultMapper {
  private DefaultMapper() {}

  static ObjectMapper create(Class<?> root) {
    // Jackson's shared cache of types and its thread-local buffers would keep class loaders alive.
    LookupCache<Object, JavaType> types = new LRUMap<>(16, 200);
    JsonFactory factory =
        JsonFactory.builder()
            .disable(JsonFactory.Feature.USE_THREAD_LOCAL_FOR_BUFFER_RECYCLING)
            .build();
    return JsonMapper.builder(factory)
        .typeFactory(TypeFactory.defaultInstance().withCache(types))
        .annotationIntrospector(new SealedTypes(root))
        .accessorNaming(new RecordNaming())
        .addModule(new SimpleModule("components").setSerializerModifier(new ComponentsOnly()))
        .addModule(new TimeModule())
        .addModule(new OptionalModule())
        .build();
  }

  private static Set<String> componentsOf(Class<?> record) {
    return Stream.of(record.getRecordComponents())
        .map(RecordComponent::getName)
        .collect(Collectors.toSet());
  }

  /** Hides a record's getters, which Jackson would otherwise prefer to its accessors. */
  private static final class RecordNaming extends DefaultAccessorNamingStrategy.Provider {
    @Override
    public AccessorNamingStrategy forRecord(MapperConfig<?> config, AnnotatedClass record) {
      Set<String> components = componentsOf(record.getRawType());
      return new AccessorNamingStrategy.Base() {
        @Override
        public @Nullable String findNameForRegularGetter(AnnotatedMethod method, String name) {
          return components.contains(name) ? name : null;
        }

        @Override
        public String modifyFieldName(AnnotatedField field, String name) {
          return name;
        }
      };
    }
  }

  /** Keeps a derived value out of the state, even if it is annotated for some other use of JSON. */
  private static final class ComponentsOnly extends BeanSerializerModifier {
    @Override
    public List<BeanPropertyWriter> changeProperties(
        SerializationConfig config, BeanDescription bean, List<BeanPropertyWriter> properties) {
      if (bean.getBeanClass().isRecord()) {
        Set<String> components = componentsOf(bean.getBeanClass());
        properties.removeIf(
            property ->
                !components.contains(property.getMember().getName())
                    && !components.contains(property.getName()));
      }
      return properties;
    }
  }
}
