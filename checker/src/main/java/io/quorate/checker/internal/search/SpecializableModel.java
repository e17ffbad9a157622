package io.quorate.checker.internal.search;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import java.util.List;

/** A model that looks at a history before the search does. */
public interface SpecializableModel<S, I, O> extends Model<S, I, O> {
  /** Throws {@link io.quorate.checker.InvalidCallException} if the call makes no sense. */
  void validate(Call<I, O> call);

  /** Returns the model for just these valid calls on one key, which may know stronger hints. */
  default Model<S, I, O> specialize(List<Call<I, O>> calls) {
    return this;
  }

  /**
   * Returns how many things in a state look wrong. It only steers the search, and need not be true.
   */
  default int penalty(S state) {
    return 0;
  }
}
