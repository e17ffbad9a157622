package io.quorate.client.internal.json;

import com.fasterxml.jackson.core.JsonToken;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Parsed JSON. Unlike Jackson's tree it keeps the text of each number, so that a field which this
 * version does not know is written back exactly, and it links each object to its Java instance.
 */
sealed interface JsonTree {
  /** This node's objects, at every depth. */
  Stream<ObjectNode> objects();

  /** The same JSON as a value that {@code equals} compares by content. */
  Object content();

  record Scalar(JsonToken token, String text) implements JsonTree {
    @Override
    public Stream<ObjectNode> objects() {
      return Stream.empty();
    }

    @Override
    public Object content() {
      return this;
    }
  }

  /** An array, which is ordered unless it was written from a set. */
  record ArrayNode(List<JsonTree> elements, boolean isOrdered) implements JsonTree {
    @Override
    public Stream<ObjectNode> objects() {
      return elements.stream().flatMap(JsonTree::objects);
    }

    @Override
    public Object content() {
      return elements.stream().map(JsonTree::content).toList();
    }
  }

  /** Compared by identity, because equal objects in two places may have other unknown fields. */
  final class ObjectNode implements JsonTree {
    final Map<String, JsonTree> fields = new LinkedHashMap<>();

    /** The stored fields that {@link #instance} lacks. */
    final Map<String, JsonTree> unknown = new LinkedHashMap<>();

    /** Where this is in its tree, such as {@code .lines[2]}. */
    final String path;

    /** What this was written from, if it is known. */
    final @Nullable Object instance;

    ObjectNode(String path, @Nullable Object instance) {
      this.path = path;
      this.instance = instance;
    }

    /** The instance's class. All maps count as one, and so do all unknown instances. */
    Class<?> kind() {
      if (instance == null) {
        return Object.class;
      }
      return instance instanceof Map ? Map.class : instance.getClass();
    }

    @Override
    public Stream<ObjectNode> objects() {
      return Stream.concat(Stream.of(this), fields.values().stream().flatMap(JsonTree::objects));
    }

    @Override
    public Object content() {
      Map<String, Object> content = new LinkedHashMap<>();
      fields.forEach((name, value) -> content.put(name, value.content()));
      return content;
    }
  }

  default boolean isNull() {
    return this instanceof Scalar scalar && scalar.token() == JsonToken.VALUE_NULL;
  }
}
