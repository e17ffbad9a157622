package io.quorate.client.internal.json;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toCollection;

import com.google.common.collect.FluentIterable;
import com.google.common.collect.Iterables;
import io.quorate.client.internal.json.JsonTree.ArrayNode;
import io.quorate.client.internal.json.JsonTree.ObjectNode;
import io.quorate.client.internal.json.JsonTree.Scalar;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Pairs the elements of a stored array with those of the collection that was decoded from it. The
 * order need not be the same, because a set or a constructor may change it.
 *
 * @param unpaired the stored elements that have no counterpart
 */
record ElementPairs(List<Pair> paired, List<JsonTree> unpaired) {
  record Pair(JsonTree stored, JsonTree known) {}

  static ElementPairs of(ArrayNode stored, ArrayNode known) {
    // Grouping by the fields that all elements share keeps this linear for a large set.
    Set<String> shared = sharedScalars(stored, known);
    Map<List<Object>, List<JsonTree>> candidates =
        known.elements().stream()
            .collect(groupingBy(e -> keyOf(e, shared), toCollection(ArrayList::new)));
    ElementPairs pairs = new ElementPairs(new ArrayList<>(), new ArrayList<>());
    for (JsonTree element : stored.elements()) {
      List<JsonTree> group = candidates.getOrDefault(keyOf(element, shared), new ArrayList<>());
      int index = Iterables.indexOf(group, candidate -> agree(element, candidate));
      if (index >= 0) {
        pairs.paired.add(new Pair(element, group.remove(index)));
      } else {
        pairs.unpaired.add(element);
      }
    }
    return pairs;
  }

  /** Whether the two are the same in all fields that both have. */
  private static boolean agree(JsonTree stored, JsonTree known) {
    if (stored instanceof ObjectNode a && known instanceof ObjectNode b) {
      if (b.kind() == Map.class && !a.fields.keySet().equals(b.fields.keySet())) {
        return false;
      }
      for (Map.Entry<String, JsonTree> field : a.fields.entrySet()) {
        JsonTree counterpart = b.fields.get(field.getKey());
        if (counterpart != null && !agree(field.getValue(), counterpart)) {
          return false;
        }
      }
      return true;
    }
    if (stored instanceof ArrayNode a && known instanceof ArrayNode b) {
      if (a.elements().size() != b.elements().size()) {
        return false;
      }
      return b.isOrdered()
          ? IntStream.range(0, a.elements().size())
              .allMatch(i -> agree(a.elements().get(i), b.elements().get(i)))
          : of(a, b).unpaired.isEmpty();
    }
    return stored.equals(known);
  }

  private static Set<String> sharedScalars(ArrayNode stored, ArrayNode known) {
    List<ObjectNode> objects =
        FluentIterable.concat(stored.elements(), known.elements())
            .filter(ObjectNode.class)
            .toList();
    Set<String> names =
        new LinkedHashSet<>(objects.isEmpty() ? Set.of() : objects.get(0).fields.keySet());
    for (ObjectNode object : objects) {
      names.removeIf(name -> !(object.fields.get(name) instanceof Scalar));
    }
    return names;
  }

  private static List<Object> keyOf(JsonTree element, Set<String> shared) {
    if (element instanceof ObjectNode object) {
      return shared.stream().<Object>map(object.fields::get).toList();
    }
    return element instanceof Scalar ? List.of(element) : List.of();
  }
}
