package io.quorate.checker.internal.search;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import java.util.List;

/**
 * A model that sees a history before the search does, so that it can refuse malformed calls and
 * give stronger hints. The built-in models are of this kind.
 */
public interface SpecializableModel<S, I, O> extends Model<S, I, O> {
  /** Throws {@link io.quorate.checker.InvalidCallException} if the call makes no sense. */
  void validate(Call<I, O> call);

  /**
   * Returns a model that is correct only for these calls, which are valid and all on one key. It
   * may merge states or give hints that would be wrong for other histories.
   */
  default Model<S, I, O> specialize(List<Call<I, O>> calls) {
    return this;
  }

  /**
   * Estimates how unlikely a state is to lead to a complete order; 0 is the most promising. This
   * only decides what is tried first, so a bad estimate cannot cause a wrong verdict.
   */
  default int penalty(S state) {
    return 0;
  }
}
