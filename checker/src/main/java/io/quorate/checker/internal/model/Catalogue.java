package io.quorate.checker.internal.model;

import io.quorate.checker.Call;
import io.quorate.checker.InvalidCallException;
import io.quorate.checker.Model;
import io.quorate.checker.Op;
import io.quorate.checker.internal.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The built-in models by name. */
public final class Catalogue {
  private static final List<BuiltIn<?>> MODELS =
      List.of(
          CellModel.register(),
          CellModel.keyValue(),
          new CounterModel(false),
          LineModel.queue(),
          LineModel.stack(),
          new SetModel(false),
          new MutexModel());

  private Catalogue() {}

  /** Returns every model's name. */
  public static List<String> names() {
    return MODELS.stream().map(BuiltIn::name).toList();
  }

  /** Returns the model of this name. */
  public static Model<?, Op, Object> named(String name) {
    for (BuiltIn<?> model : MODELS) {
      if (model.name().equals(name)) {
        return model;
      }
    }
    throw new IllegalArgumentException(
        "no model is named %s; there are %s"
            .formatted(Text.value(name), String.join(", ", names())));
  }

  /**
   * Returns the name of the one model that understands every call, or nothing if several do.
   *
   * @throws InvalidCallException if none does
   */
  public static Optional<String> guess(List<Call<Op, Object>> history) {
    List<BuiltIn<?>> fitting = MODELS;
    for (Call<Op, Object> call : history) {
      List<BuiltIn<?>> still = new ArrayList<>(fitting);
      still.removeIf(model -> model.objection(call).isPresent());
      if (still.isEmpty()) {
        throw new InvalidCallException(call.line(), objection(fitting, call));
      }
      fitting = still;
    }
    // These two share only cas, and agree on it.
    boolean onlyCells = fitting.stream().allMatch(model -> model instanceof CellModel);
    return fitting.size() == 1 || onlyCells ? Optional.of(fitting.get(0).name()) : Optional.empty();
  }

  private static String objection(List<BuiltIn<?>> models, Call<Op, Object> call) {
    return models.stream()
        .filter(model -> models.size() == 1 || model.signature(call.input()).isPresent())
        .flatMap(model -> model.objection(call).stream())
        .findFirst()
        .orElse(
            "the operation %s belongs to none of these models: %s"
                .formatted(
                    Text.value(call.input().name()),
                    String.join(", ", models.stream().map(BuiltIn::name).toList())));
  }
}
