package io.quorate.client.internal.json;

import static java.util.stream.Collectors.groupingBy;

import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.ObjectWriter;
import io.quorate.client.internal.json.JsonTree.ArrayNode;
import io.quorate.client.internal.json.JsonTree.ObjectNode;
import io.quorate.client.internal.json.JsonTree.Scalar;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a stored state that this version of its type does not know. They are found by
 * writing the decoded value again and seeing what is missing, which works with any mapper.
 */
final class UnknownFields {
  private static final JsonTree NULL = new Scalar(JsonToken.VALUE_NULL, "null");

  /** Random, so that no user's text contains it. It is never stored. */
  private static final Scalar MARKER_TEXT =
      new Scalar(JsonToken.VALUE_STRING, UUID.randomUUID().toString());

  /** A field that reads this either fails, or takes any JSON and then shows the text. */
  private static final JsonTree MARKER =
      new ArrayNode(List.of(new ArrayNode(List.of(MARKER_TEXT), true), MARKER_TEXT), true);

  /** Each probe decodes the whole state. Past this many, one strict read decides for all. */
  private static final int MAX_PROBES = 64;

  /**
   * A stored field that writing the decoded value left out.
   *
   * @param owner its object in the decoded value's tree, or null if that cannot be told
   */
  private record Missing(
      ObjectNode stored, String name, JsonTree value, @Nullable ObjectNode owner) {
    /** A key that is the same for one field in all records of a class. */
    List<Object> declaration() {
      return List.of(owner == null ? Object.class : owner.kind(), name);
    }
  }

  private final String typeName;
  private final JsonTree known;
  private final List<Missing> fields;

  private UnknownFields(String typeName, JsonTree known, List<Missing> fields) {
    this.typeName = typeName;
    this.known = known;
    this.fields = fields;
    for (Missing field : fields) {
      if (field.owner != null) {
        field.owner.unknown.put(field.name, field.value);
      }
    }
  }

  /** Finds what {@code value}, which {@code reader} made of {@code bytes}, lacks of them. */
  static UnknownFields find(
      String typeName, byte[] bytes, Object value, ObjectWriter writer, ObjectReader reader)
      throws IOException {
    if (Arrays.equals(writer.writeValueAsBytes(value), bytes)) {
      return new UnknownFields(typeName, NULL, List.of());
    }
    JsonTree stored = JsonTrees.parse(writer.getFactory(), bytes);
    JsonTree known = JsonTrees.of(writer, value);
    List<Missing> missing = new ArrayList<>();
    collect(stored, known, missing);

    // A field may also be missing because it was read under an alias, or holds a default.
    if (!missing.isEmpty() && !areSkipped(missing, stored, writer, reader)) {
      Collection<List<Missing>> groups =
          missing.stream().collect(groupingBy(Missing::declaration)).values();
      missing.clear();
      boolean tooMany = groups.size() > MAX_PROBES;
      boolean allSkipped = tooMany && !readsStrictly(reader, bytes);
      for (List<Missing> group : groups) {
        if (tooMany ? allSkipped : areSkipped(group, stored, writer, reader)) {
          missing.addAll(group);
        }
      }
    }
    return new UnknownFields(typeName, known, missing);
  }

  boolean isEmpty() {
    return fields.isEmpty();
  }

  /**
   * Names a field whose loss would matter. Losing a null does not, because a missing field reads as
   * null.
   */
  Optional<String> firstPath() {
    return fields.stream().filter(field -> !field.value.isNull()).findFirst().map(this::pathOf);
  }

  /**
   * Adds the fields to the JSON of the next state.
   *
   * @throws IllegalArgumentException if it is not clear where one of them belongs
   */
  void copyTo(JsonTree next) {
    RecordMatching matching = new RecordMatching(known, next);
    for (Missing field : fields) {
      if (!field.value.isNull() && (field.owner == null || matching.isInDoubt(field.owner))) {
        throw new IllegalArgumentException(
            "the stored field %s is unknown to this version, which cannot tell where it belongs in the new state"
                .formatted(pathOf(field)));
      }
    }
    matching
        .origins()
        .forEach((record, origin) -> origin.unknown.forEach(record.fields::putIfAbsent));
  }

  private String pathOf(Missing field) {
    return typeName + field.stored.path + "." + field.name;
  }

  private static void collect(JsonTree stored, JsonTree known, List<Missing> missing) {
    if (stored instanceof ObjectNode object && known instanceof ObjectNode owner) {
      object.fields.forEach(
          (name, value) -> {
            JsonTree counterpart = owner.fields.get(name);
            if (counterpart != null) {
              collect(value, counterpart, missing);
            } else if (owner.kind() != Map.class) {
              missing.add(new Missing(object, name, value, owner));
            } else {
              collectWithoutOwner(List.of(value), missing);
            }
          });
    } else if (stored instanceof ArrayNode array
        && known instanceof ArrayNode decoded
        && array.objects().findAny().isPresent()) {
      ElementPairs pairs = ElementPairs.of(array, decoded);
      pairs.paired().forEach(pair -> collect(pair.stored(), pair.known(), missing));
      collectWithoutOwner(pairs.unpaired(), missing);
    }
  }

  /** For elements that decoding changed or dropped, as a set drops those that look alike to it. */
  private static void collectWithoutOwner(List<JsonTree> stored, List<Missing> missing) {
    for (ObjectNode object : stored.stream().flatMap(JsonTree::objects).toList()) {
      object.fields.forEach((name, value) -> missing.add(new Missing(object, name, value, null)));
    }
  }

  private static boolean readsStrictly(ObjectReader reader, byte[] bytes) {
    try {
      reader.with(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES).readValue(bytes);
      return true;
    } catch (IOException unknownField) {
      return false;
    }
  }

  /** Whether the reader passes over these fields, whatever they hold. */
  private static boolean areSkipped(
      List<Missing> fields, JsonTree stored, ObjectWriter writer, ObjectReader reader) {
    fields.forEach(field -> field.stored.fields.put(field.name, MARKER));
    try {
      Object probed = reader.readValue(JsonTrees.toBytes(reader.getFactory(), stored));
      return !writer.writeValueAsString(probed).contains(MARKER_TEXT.text());
    } catch (IOException | RuntimeException markerWasRead) {
      return false;
    } finally {
      fields.forEach(field -> field.stored.fields.put(field.name, field.value));
    }
  }
}
