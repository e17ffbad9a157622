package io.quorate.sim.run;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.Outcome;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * The sequential model of a sum. Every call adds a bit of its own, or adds zero to read. A total
 * then names the calls that it contains, which keeps the search short however many outcomes are
 * unknown.
 */
final class SumModel implements Model<Long, SumModel.Add, Long> {
  record Add(String name, long bit) {}

  /**
   * An unknown call happened before the first total that shows its bit. If no total does, it counts
   * as failed.
   */
  static List<Call<Add, Long>> resolveUnknownAdds(List<Call<Add, Long>> history) {
    return history.stream()
        .map(call -> call.outcome() == Outcome.UNKNOWN ? resolve(call, history) : call)
        .toList();
  }

  private static Call<Add, Long> resolve(Call<Add, Long> call, List<Call<Add, Long>> history) {
    Add add = call.input();
    OptionalLong seen =
        history.stream()
            .filter(
                other -> other.outcome() == Outcome.OK && other.input().name().equals(add.name()))
            .filter(other -> (other.output() & add.bit()) != 0 && other.end() >= call.start())
            .mapToLong(Call::end)
            .min();
    Outcome outcome = seen.isPresent() ? Outcome.OK : Outcome.FAILED;
    return new Call<>(
        call.line(), call.client(), add, outcome, null, call.start(), seen.orElse(call.start()));
  }

  @Override
  public Long initial() {
    return 0L;
  }

  @Override
  public Optional<Long> step(Long sum, Add add, Long total) {
    return Optional.of(sum + add.bit()).filter(next -> total == null || next.equals(total));
  }

  @Override
  public Long stepUnknown(Long sum, Add add) {
    return sum + add.bit();
  }

  @Override
  public Object key(Add add) {
    return add.name();
  }

  @Override
  public boolean isReadOnly(Add add, Long total) {
    return add.bit() == 0;
  }

  @Override
  public boolean isTooLate(Long sum, Add add, Long total) {
    return total != null && (sum & ~total) != 0;
  }
}
