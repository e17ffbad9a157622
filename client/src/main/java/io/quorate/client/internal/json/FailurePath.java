package io.quorate.client.internal.json;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.exc.InvalidDefinitionException;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.util.HashSet;
import java.util.Set;

/** Names the component at which Jackson failed, such as {@code .lines[2].price}. */
final class FailurePath {
  /** A cyclic value fails at the end of a very long path. */
  private static final int MAX_STEPS = 32;

  private FailurePath() {}

  static String of(Exception failure, ObjectMapper mapper, Class<?> type) {
    if (!(failure instanceof JsonMappingException mapping)) {
      return "";
    }
    if (mapping.getPath().isEmpty() && failure instanceof InvalidDefinitionException) {
      return unreadableComponent(mapper, mapper.constructType(type), new HashSet<>());
    }
    return mapping.getPath().stream()
        .limit(MAX_STEPS)
        .map(s -> s.getFieldName() == null ? "[" + s.getIndex() + "]" : "." + s.getFieldName())
        .collect(joining());
  }

  /** Jackson gives no path when it rejects a type before it has seen any value of it. */
  private static String unreadableComponent(
      ObjectMapper mapper, JavaType type, Set<JavaType> seen) {
    if (type.getContentType() != null) {
      return unreadableComponent(mapper, type.getContentType(), seen);
    }
    if (type.getRawClass().isRecord() && seen.add(type)) {
      for (RecordComponent component : type.getRawClass().getRecordComponents()) {
        JavaType part =
            mapper
                .getTypeFactory()
                .resolveMemberType(component.getGenericType(), type.getBindings());
        if (!seen.contains(part) && !isReadable(mapper, part)) {
          return "." + component.getName() + unreadableComponent(mapper, part, seen);
        }
      }
    }
    return "";
  }

  private static boolean isReadable(ObjectMapper mapper, JavaType type) {
    try {
      mapper.readerFor(type).readValue("null");
      return true;
    } catch (IOException e) {
      return !(e instanceof InvalidDefinitionException);
    }
  }
}
