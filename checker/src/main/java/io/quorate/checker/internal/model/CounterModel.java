package io.quorate.checker.internal.model;

import static io.quorate.checker.internal.model.ValueShape.NOTHING;
import static io.quorate.checker.internal.model.ValueShape.NUMBER;
import static io.quorate.checker.internal.model.ValueShape.OPTIONAL_NUMBER;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.Op;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A 64-bit counter that wraps around. */
final class CounterModel extends BuiltInModel<Long> {
  private static final List<Signature> SIGNATURES =
      List.of(
          new Signature("add", NUMBER, OPTIONAL_NUMBER), new Signature("read", NOTHING, NUMBER));

  /** Whether the history never lowers the total. If so, a total that was passed cannot return. */
  private final boolean onlyRises;

  CounterModel(boolean onlyRises) {
    super("counter", SIGNATURES);
    this.onlyRises = onlyRises;
  }

  @Override
  public Long initial() {
    return 0L;
  }

  @Override
  boolean allows(Long total, Op op, @Nullable Object output) {
    return output == null || output.equals(apply(total, op));
  }

  @Override
  Long apply(Long total, Op op) {
    return total + amount(op);
  }

  @Override
  public boolean isReadOnly(Op op, @Nullable Object output) {
    return amount(op) == 0;
  }

  @Override
  public boolean isTooLate(Long total, Op op, @Nullable Object output) {
    return onlyRises && output instanceof Number seen && seen.longValue() < apply(total, op);
  }

  @Override
  public Model<Long, Op, Object> specialize(List<Call<Op, Object>> calls) {
    long sum = 0;
    for (Call<Op, Object> call : calls) {
      sum += amount(call.input());
      if (amount(call.input()) < 0 || sum < 0) {
        return this;
      }
    }
    return new CounterModel(true);
  }

  private static long amount(Op op) {
    return op.argument() instanceof Long amount ? amount : 0;
  }
}
