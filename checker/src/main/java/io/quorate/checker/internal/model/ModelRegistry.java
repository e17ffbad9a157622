package io.quorate.checker.internal.model;

import io.quorate.checker.Call;
import io.quorate.checker.InvalidCallException;
import io.quorate.checker.Model;
import io.quorate.checker.Op;
import io.quorate.checker.internal.DisplayText;
import io.quorate.checker.internal.listappend.ListAppend;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds a built-in model by its name, or by the operations that a history uses. */
public final class ModelRegistry {
  private static final List<BuiltInModel<?>> MODELS =
      List.of(
          RegisterModel.register(),
          RegisterModel.keyValue(),
          new CounterModel(false),
          QueueOrStackModel.queue(),
          QueueOrStackModel.stack(),
          new SetModel(false),
          new MutexModel());

  private ModelRegistry() {}

  /** Returns every model's name. */
  public static List<String> names() {
    return Stream.concat(MODELS.stream().map(BuiltInModel::name), Stream.of(ListAppend.MODEL))
        .toList();
  }

  /** Returns the model of this name for the search, which {@link ListAppend} does not use. */
  public static Model<?, Op, Object> named(String name) {
    if (name.equals(ListAppend.MODEL)) {
      throw new IllegalArgumentException("list-append histories are not checked by the search");
    }
    for (BuiltInModel<?> model : MODELS) {
      if (model.name().equals(name)) {
        return model;
      }
    }
    throw new IllegalArgumentException(
        "no model is named %s; there are %s"
            .formatted(DisplayText.value(name), String.join(", ", names())));
  }

  /**
   * Returns the name of the one model that understands every call, or nothing if several do.
   *
   * @throws InvalidCallException if none does
   */
  public static Optional<String> infer(List<Call<Op, Object>> history) {
    if (!history.isEmpty() && history.get(0).input().name().equals(ListAppend.OPERATION)) {
      return Optional.of(ListAppend.MODEL); // No other has that operation. Its check validates.
    }
    List<BuiltInModel<?>> candidates = MODELS;
    for (Call<Op, Object> call : history) {
      List<BuiltInModel<?>> remaining = new ArrayList<>(candidates);
      remaining.removeIf(model -> model.validationError(call).isPresent());
      if (remaining.isEmpty()) {
        throw new InvalidCallException(call.line(), validationError(candidates, call));
      }
      candidates = remaining;
    }
    // If both the register and the key-value model fit, every call is a cas, on which they agree.
    boolean onlyRegisters = candidates.stream().allMatch(model -> model instanceof RegisterModel);
    return candidates.size() == 1 || onlyRegisters
        ? Optional.of(candidates.get(0).name())
        : Optional.empty();
  }

  private static String validationError(List<BuiltInModel<?>> models, Call<Op, Object> call) {
    return models.stream()
        .filter(model -> models.size() == 1 || model.signature(call.input()).isPresent())
        .flatMap(model -> model.validationError(call).stream())
        .findFirst()
        .orElse(
            "the operation %s belongs to none of these models: %s"
                .formatted(
                    DisplayText.value(call.input().name()),
                    String.join(", ", models.stream().map(BuiltInModel::name).toList())));
  }
}
