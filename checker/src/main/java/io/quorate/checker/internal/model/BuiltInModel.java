package io.quorate.checker.internal.model;

import io.quorate.checker.Call;
import io.quorate.checker.InvalidCallException;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.internal.CanonicalValues;
import io.quorate.checker.internal.DisplayText;
import io.quorate.checker.internal.search.SpecializableModel;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The base of the built-in models. It checks each {@link Op} against the signatures of the model's
 * operations, so that a subclass sees only well-formed calls.
 */
abstract class BuiltInModel<S> implements SpecializableModel<S, Op, Object> {
  record Signature(String name, ValueShape argument, ValueShape output) {}

  private final String name;
  final List<Signature> signatures;

  BuiltInModel(String name, List<Signature> signatures) {
    this.name = name;
    this.signatures = signatures;
  }

  /** Returns whether the operation can give this output, which is in canonical form. */
  abstract boolean allows(S state, Op op, @Nullable Object output);

  /** Returns the state after the operation, which is the same one if it is refused. */
  abstract S apply(S state, Op op);

  final String name() {
    return name;
  }

  @Override
  public final Optional<S> step(S state, Op op, @Nullable Object output) {
    return allows(state, op, CanonicalValues.canonical(output))
        ? Optional.of(apply(state, op))
        : Optional.empty();
  }

  @Override
  public S stepUnknown(S state, Op op) {
    return apply(state, op);
  }

  @Override
  public final @Nullable Object key(Op op) {
    return op.key();
  }

  @Override
  public final void validate(Call<Op, Object> call) {
    Optional<String> error = validationError(call);
    if (error.isPresent()) {
      throw new InvalidCallException(call.line(), error.get());
    }
  }

  final Optional<Signature> signature(Op op) {
    for (Signature signature : signatures) {
      if (signature.name().equals(op.name())) {
        return Optional.of(signature);
      }
    }
    return Optional.empty();
  }

  /** Returns why the call makes no sense to this model, if it does not. */
  final Optional<String> validationError(Call<Op, Object> call) {
    Op op = call.input();
    Signature signature = signature(op).orElse(null);
    if (signature == null) {
      String known = signatures.stream().map(Signature::name).collect(Collectors.joining(", "));
      return Optional.of(
          "the %s model has no operation %s, only %s"
              .formatted(name, DisplayText.value(op.name()), known));
    }
    if (!signature.argument().fits(op.argument())) {
      return Optional.of(shapeError(op, "takes", signature.argument(), op.argument()));
    }
    if (call.outcome() == Outcome.OK
        && !signature.output().fits(CanonicalValues.canonical(call.output()))) {
      return Optional.of(shapeError(op, "outputs", signature.output(), call.output()));
    }
    return Optional.empty();
  }

  private String shapeError(Op op, String verb, ValueShape shape, @Nullable Object value) {
    return "in the %s model %s %s %s, not %s"
        .formatted(name, op.name(), verb, shape.description(), DisplayText.value(value));
  }
}
