package io.quorate.checker.internal.search;

import io.quorate.checker.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Models all the keys of a history as one object, whose state is the list of their states.
 * Sequential consistency needs this, because it cannot be checked key by key.
 */
record ProductModel<S, I, O>(KeyedHistory<S, I, O> keys) implements Model<List<S>, I, O> {
  @Override
  public List<S> initial() {
    return keys.parts().stream().map(part -> part.model().initial()).toList();
  }

  @Override
  public Optional<List<S>> step(List<S> states, I input, @Nullable O output) {
    KeyedHistory.Part<S, I, O> part = keys.partOf(input);
    return part.model()
        .step(states.get(part.index()), input, output)
        .map(next -> with(states, part.index(), next));
  }

  @Override
  public List<S> stepUnknown(List<S> states, I input) {
    KeyedHistory.Part<S, I, O> part = keys.partOf(input);
    return with(states, part.index(), part.model().stepUnknown(states.get(part.index()), input));
  }

  @Override
  public boolean isReadOnly(I input, @Nullable O output) {
    return keys.partOf(input).model().isReadOnly(input, output);
  }

  @Override
  public boolean isTooLate(List<S> states, I input, @Nullable O output) {
    KeyedHistory.Part<S, I, O> part = keys.partOf(input);
    return part.model().isTooLate(states.get(part.index()), input, output);
  }

  private List<S> with(List<S> states, int index, S state) {
    if (states.get(index).equals(state)) {
      return states;
    }
    List<S> copy = new ArrayList<>(states);
    copy.set(index, state);
    return copy;
  }
}
