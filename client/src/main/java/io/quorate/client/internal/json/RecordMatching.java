package io.quorate.client.internal.json;

import static java.util.stream.Collectors.groupingBy;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import io.quorate.client.internal.json.JsonTree.ArrayNode;
import io.quorate.client.internal.json.JsonTree.ObjectNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the origin of each record of a new state in the old one, so that unknown fields stay with
 * their record. The first of these rules that applies decides:
 *
 * <ol>
 *   <li>The very same instance is the same record, wherever the operation has put it.
 *   <li>A record of the same class in the same component, or under the same key, is its successor.
 *   <li>In a list or a set, an equal element is the same record.
 *   <li>In a list where nothing was added, removed or moved, an element at the same index is the
 *       successor if it has the same first component, and no other element has.
 * </ol>
 *
 * An old record without a successor was removed, unless the new state has a record of its class
 * without an origin. That may be the old one changed, or another, and a guess could give one
 * customer's address to the next.
 */
final class RecordMatching {
  private final IdentityHashMap<Object, ObjectNode> oldByInstance = new IdentityHashMap<>();

  /** The old records whose instances are still in the new state. */
  private final Set<ObjectNode> surviving = new HashSet<>();

  private final Map<ObjectNode, ObjectNode> origins = new HashMap<>();
  private final Set<ObjectNode> succeeded = new HashSet<>();
  private final Set<Class<?>> kindsWithoutOrigin = new HashSet<>();

  /**
   * Old records that live on elsewhere, while a record that may be a changed copy has their place.
   */
  private final Set<ObjectNode> displaced = new HashSet<>();

  RecordMatching(JsonTree old, JsonTree next) {
    // An instance that the decoder used in two places, such as a constant, identifies neither.
    List<Object> repeated = new ArrayList<>();
    for (ObjectNode record : old.objects().toList()) {
      if (record.instance != null && oldByInstance.put(record.instance, record) != null) {
        repeated.add(record.instance);
      }
    }
    repeated.forEach(oldByInstance::remove);
    next.objects().forEach(record -> sameInstance(record).ifPresent(surviving::add));
    match(old, next);
  }

  /** For each new record that has one, its origin. */
  Map<ObjectNode, ObjectNode> origins() {
    return origins;
  }

  /** Whether the new state may hold a successor of this old record that was not recognized. */
  boolean isInDoubt(ObjectNode old) {
    return displaced.contains(old)
        || (!succeeded.contains(old) && kindsWithoutOrigin.contains(old.kind()));
  }

  private Optional<ObjectNode> sameInstance(JsonTree next) {
    return next instanceof ObjectNode record
        ? Optional.ofNullable(oldByInstance.get(record.instance))
        : Optional.empty();
  }

  /** Matches {@code next} and all below it, where {@code old} had its place before. */
  private void match(@Nullable JsonTree old, JsonTree next) {
    if (next instanceof ObjectNode record) {
      ObjectNode origin = originOf(record, old);
      if (origin == null) {
        kindsWithoutOrigin.add(record.kind());
      } else {
        origins.put(record, origin);
        succeeded.add(origin);
      }
      record.fields.forEach(
          (name, value) -> match(origin == null ? null : origin.fields.get(name), value));
    } else if (next instanceof ArrayNode array && array.objects().findAny().isPresent()) {
      List<JsonTree> before = old instanceof ArrayNode oldArray ? oldArray.elements() : List.of();
      matchElements(before, array);
    }
  }

  private @Nullable ObjectNode originOf(ObjectNode record, @Nullable JsonTree inItsPlace) {
    Optional<ObjectNode> same = sameInstance(record);
    if (same.isPresent()) {
      return same.get();
    }
    if (inItsPlace instanceof ObjectNode old && old.kind() == record.kind()) {
      if (surviving.contains(old)) {
        displaced.add(old);
      }
      return old;
    }
    return null;
  }

  private void matchElements(List<JsonTree> old, ArrayNode array) {
    List<JsonTree> next = array.elements();
    if (array.isOrdered() && isEditedInPlace(old, next)) {
      for (int i = 0; i < next.size(); i++) {
        match(old.get(i), next.get(i));
      }
      return;
    }
    Map<Object, List<JsonTree>> oldByContent =
        old.stream()
            .filter(element -> !isSurviving(element))
            .collect(groupingBy(JsonTree::content));
    Map<Object, List<JsonTree>> copiesByContent =
        next.stream().filter(e -> sameInstance(e).isEmpty()).collect(groupingBy(JsonTree::content));
    copiesByContent.forEach(
        (content, copies) -> {
          // If only some of several equal elements remain, nothing says which.
          List<JsonTree> originals = oldByContent.getOrDefault(content, List.of());
          boolean allRemain = copies.size() >= originals.size();
          for (int i = 0; i < copies.size(); i++) {
            match(allRemain && i < originals.size() ? originals.get(i) : null, copies.get(i));
          }
        });
    next.stream().filter(e -> sameInstance(e).isPresent()).forEach(e -> match(null, e));
  }

  private boolean isSurviving(JsonTree old) {
    return old instanceof ObjectNode record && surviving.contains(record);
  }

  private boolean isEditedInPlace(List<JsonTree> old, List<JsonTree> next) {
    if (old.size() != next.size()) {
      return false;
    }
    var keys = HashMultiset.create(Lists.transform(old, RecordMatching::keyOf));
    for (int i = 0; i < old.size(); i++) {
      JsonTree before = old.get(i);
      JsonTree after = next.get(i);
      boolean inPlace;
      if (isSurviving(before) || sameInstance(after).isPresent()) {
        inPlace = sameInstance(after).equals(Optional.of(before));
      } else {
        Optional<Object> key = keyOf(before);
        inPlace =
            before.content().equals(after.content())
                || (key.isPresent() && key.equals(keyOf(after)) && keys.count(key) == 1);
      }
      if (!inPlace) {
        return false;
      }
    }
    return true;
  }

  /** A record's class and first component, which by custom says which one it is. */
  private static Optional<Object> keyOf(JsonTree element) {
    if (!(element instanceof ObjectNode record)) {
      return Optional.empty();
    }
    return Stream.ofNullable(record.kind().getRecordComponents())
        .flatMap(Stream::of)
        .findFirst()
        .map(first -> record.fields.get(first.getName()))
        .map(value -> List.of(record.kind(), value.content()));
  }
}
