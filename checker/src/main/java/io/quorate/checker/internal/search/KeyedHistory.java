package io.quorate.checker.internal.search;

import static java.util.Objects.requireNonNull;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.Outcome;
import io.quorate.checker.Verdict.Impasse;
import io.quorate.checker.internal.DisplayText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A history split by key, with the model that applies to each. */
final class KeyedHistory<S, I, O> {
  private static final int STATES_SHOWN = 200;

  record Part<S, I, O>(int index, Model<S, I, O> model, List<Call<I, O>> calls) {}

  private final Model<S, I, O> model;
  private final Map<@Nullable Object, Part<S, I, O>> parts = new LinkedHashMap<>();

  KeyedHistory(Model<S, I, O> model, List<Call<I, O>> history) {
    this.model = model;
    for (Call<I, O> call : history) {
      parts
          .computeIfAbsent(
              model.key(call.input()), key -> new Part<>(parts.size(), model, new ArrayList<>()))
          .calls()
          .add(call);
    }
    if (model instanceof SpecializableModel<S, I, O> specializable) {
      history.forEach(specializable::validate);
      parts.replaceAll(
          (key, part) ->
              new Part<>(part.index(), specializable.specialize(part.calls()), part.calls()));
    }
  }

  List<Part<S, I, O>> parts() {
    return List.copyOf(parts.values());
  }

  Part<S, I, O> partOf(I input) {
    return requireNonNull(parts.get(model.key(input)), "the model's keys must compare by value");
  }

  /** Describes where a search got stuck. It replays the order, because a path keeps no states. */
  Impasse<I, O> explain(Call<I, O> stuck, List<Call<I, O>> related, List<Call<I, O>> order) {
    Map<Integer, S> states = new HashMap<>();
    List<String> shown = new ArrayList<>();
    int left = order.size();
    for (Call<I, O> call : order) {
      Part<S, I, O> part = partOf(call.input());
      S before = states.getOrDefault(part.index(), part.model().initial());
      S after =
          call.outcome() == Outcome.UNKNOWN
              ? part.model().stepUnknown(before, call.input())
              : part.model()
                  .step(before, call.input(), call.output())
                  .orElseThrow(() -> new IllegalStateException("the model is not pure at " + call));
      states.put(part.index(), after);
      if (left-- <= STATES_SHOWN) {
        shown.add(DisplayText.value(after));
      }
    }
    Part<S, I, O> part = partOf(stuck.input());
    String state = DisplayText.value(states.getOrDefault(part.index(), part.model().initial()));
    return new Impasse<>(stuck, related, order, shown, state);
  }
}
