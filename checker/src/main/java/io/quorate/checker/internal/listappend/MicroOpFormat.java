package io.quorate.checker.internal.listappend;

import io.quorate.checker.Call;
import io.quorate.checker.InvalidCallException;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.internal.CanonicalValues;
import io.quorate.checker.internal.DisplayText;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Converts steps to and from the lists that histories hold: {@code [append key element]} and {@code
 * [r key elements]}.
 */
final class MicroOpFormat {
  private MicroOpFormat() {}

  static List<?> request(MicroOp step) {
    return step instanceof MicroOp.Read ? Arrays.asList("r", step.key(), null) : response(step);
  }

  /** Copies a read's list, since its owner may go on to append to it. */
  static List<?> response(MicroOp step) {
    return step instanceof MicroOp.Append append
        ? List.of("append", step.key(), append.element())
        : List.of("r", step.key(), List.copyOf(((MicroOp.Read) step).elements()));
  }

  /** Returns a call's steps. Its reads mean something only if its outcome is OK. */
  static List<MicroOp> parse(Call<Op, Object> call) {
    Op op = call.input();
    if (!op.name().equals(ListAppend.OPERATION)) {
      throw invalid(call, "the list-append model has no operation %s, only txn", op.name());
    }
    if (op.key() != null) {
      throw invalid(call, "a txn has keys only in its steps, but this has the key %s", op.key());
    }
    List<MicroOp> requested = steps(call, op.argument());
    if (call.outcome() != Outcome.OK) {
      return requested;
    }
    if (call.output() == null) {
      if (requested.stream().anyMatch(MicroOp.Read.class::isInstance)) {
        throw invalid(call, "this txn has no output to say what it read: %s", op.argument());
      }
      return requested;
    }
    List<MicroOp> answered = steps(call, CanonicalValues.canonical(call.output()));
    if (!requests(answered).equals(requests(requested))) {
      throw invalid(call, "the output has other steps than the input, %s", op.argument());
    }
    return answered;
  }

  private static List<List<?>> requests(List<MicroOp> steps) {
    return steps.stream().<List<?>>map(MicroOpFormat::request).toList();
  }

  private static List<MicroOp> steps(Call<Op, Object> call, @Nullable Object value) {
    if (!(value instanceof List<?> steps)) {
      throw invalid(call, "a txn is a list of steps, not %s", value);
    }
    return steps.stream().map(step -> step(call, step)).toList();
  }

  private static MicroOp step(Call<Op, Object> call, @Nullable Object step) {
    if (step instanceof List<?> parts && parts.size() == 3 && parts.get(1) != null) {
      Object key = parts.get(1);
      Object value = parts.get(2);
      if (isKeyword(parts.get(0), "append") && value != null) {
        return MicroOp.append(key, value);
      }
      if (isKeyword(parts.get(0), "r") && value == null) {
        return MicroOp.read(key);
      }
      if (isKeyword(parts.get(0), "r") && value instanceof List<?> elements) {
        return MicroOp.read(key, elements);
      }
    }
    throw invalid(call, "a step is [append key element] or [r key list], not %s", step);
  }

  /** EDN's keywords have a colon, and most writers of JSON drop it. */
  private static boolean isKeyword(@Nullable Object value, String name) {
    return name.equals(value) || (":" + name).equals(value);
  }

  private static InvalidCallException invalid(
      Call<Op, Object> call, String reason, @Nullable Object value) {
    return new InvalidCallException(call.line(), reason.formatted(DisplayText.value(value)));
  }
}
