package io.quorate.client.internal.json;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.cfg.MapperConfig;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.AnnotatedClass;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.jsontype.NamedType;
import com.fasterxml.jackson.databind.jsontype.TypeResolverBuilder;
import com.fasterxml.jackson.databind.jsontype.impl.StdTypeResolverBuilder;
import io.quorate.construction.internal.codec.InstanceFields;
import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stores a record's simple name beside its components, where the declared type is a sealed
 * interface. Where the record's own class is declared there is no name, and an interface whose
 * annotations say how to read it is left to them. Only permitted classes can be named, so a stored
 * state cannot make the reader load any other.
 */
final class SealedTypes extends JacksonAnnotationIntrospector {
  private static final String TYPE_FIELD = "@type";

  /** The classes named by a component that has its own {@link JsonDeserialize}. */
  private final Set<Class<?>> readByAnnotation = new HashSet<>();

  SealedTypes(Class<?> root) {
    findAnnotatedFields(root, new HashSet<>());
  }

  static boolean isSealedInterface(Class<?> type) {
    return type.isInterface() && type.isSealed();
  }

  /** The classes that a sealed interface permits, directly or through other sealed interfaces. */
  static List<Class<?>> variantsOf(Class<?> type) {
    return isSealedInterface(type)
        ? Stream.of(type.getPermittedSubclasses())
            .flatMap(permitted -> variantsOf(permitted).stream())
            .distinct()
            .toList()
        : List.of(type);
  }

  @Override
  public @Nullable TypeResolverBuilder<?> findTypeResolver(
      MapperConfig<?> config, AnnotatedClass type, JavaType baseType) {
    if (!needsNames(type)) {
      return super.findTypeResolver(config, type, baseType);
    }
    return new StdTypeResolverBuilder()
        .init(JsonTypeInfo.Id.NAME, null)
        .inclusion(JsonTypeInfo.As.PROPERTY)
        .typeProperty(TYPE_FIELD);
  }

  @Override
  public @Nullable List<NamedType> findSubtypes(Annotated annotated) {
    List<NamedType> declared = super.findSubtypes(annotated);
    if (declared != null || !(annotated instanceof AnnotatedClass type) || !needsNames(type)) {
      return declared;
    }
    return variantsOf(type.getRawType()).stream()
        .map(variant -> new NamedType(variant, variant.getSimpleName()))
        .toList();
  }

  private boolean needsNames(AnnotatedClass type) {
    return isSealedInterface(type.getRawType())
        && !readByAnnotation.contains(type.getRawType())
        && !type.hasAnnotation(JsonTypeInfo.class)
        && !type.hasAnnotation(JsonDeserialize.class)
        && type.getFactoryMethods().stream().noneMatch(m -> m.hasAnnotation(JsonCreator.class));
  }

  private void findAnnotatedFields(Type type, Set<Class<?>> seen) {
    for (Class<?> part : classesIn(type).flatMap(c -> variantsOf(c).stream()).toList()) {
      if (seen.add(part)) {
        for (Field field : InstanceFields.of(part, field -> true).orElse(List.of())) {
          if (field.isAnnotationPresent(JsonDeserialize.class)) {
            classesIn(field.getGenericType()).forEach(readByAnnotation::add);
          }
          findAnnotatedFields(field.getGenericType(), seen);
        }
      }
    }
  }

  private static Stream<Class<?>> classesIn(Type type) {
    if (type instanceof ParameterizedType generic) {
      return Stream.concat(
              Stream.of(generic.getRawType()), Stream.of(generic.getActualTypeArguments()))
          .flatMap(SealedTypes::classesIn);
    }
    if (type instanceof Class<?> raw) {
      return raw.isArray() ? classesIn(raw.getComponentType()) : Stream.of(raw);
    }
    return Stream.empty();
  }
}
