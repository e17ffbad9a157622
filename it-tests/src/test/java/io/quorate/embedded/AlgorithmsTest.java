package io.quorate.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.adaptive.Gfx;
import io.quorate.primitives.adaptive.RegisterAllocation;
import io.quorate.primitives.consensus.RacingConsensus;
import io.quorate.primitives.mutex.PetersonLock;
import io.quorate.primitives.resilient.Renaming;
import io.quorate.primitives.resilient.SetAgreement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/**
 * Runs the papers' algorithms on replicated registers, with a client for each process. It tests the
 * top-level algorithm of each paper, which uses the others. Exploring their schedules is left to
 * the tests of the primitives module.
 */
class AlgorithmsTest extends SharedCluster {
  private static final Codec<Long> LONGS = Codecs.longs();

  @Test
  void consensusAgrees() {
    List<Long> decided =
        race(
            "consensus",
            3,
            (memory, me) ->
                new RacingConsensus<>(memory, LONGS, memory.newIdentity()).propose((long) me));
    assertThat(decided).containsOnly(decided.get(0)).isSubsetOf(0L, 1L, 2L);
  }

  @Test
  void gfxGivesEqualSetsOfEqualSize() {
    List<Set<Long>> sets = race("gfx", 3, (memory, me) -> new Gfx(memory).enter(me + 1));
    assertThat(sets.stream().distinct().map(Set::size)).doesNotHaveDuplicates();
  }

  @Test
  void allocatedRegistersAreEachProcessesOwn() {
    race(
        "allocation",
        2,
        (memory, me) -> {
          new RegisterAllocation<>(memory, LONGS).allocate().write((long) me);
          return me;
        });
    assertThat(new RegisterAllocation<>(quorate.memory("allocation"), LONGS).collect().values())
        .containsExactlyInAnyOrder(0L, 1L);
  }

  @Test
  void setAgreementAndRenamingKeepTheirBounds() {
    var agreement = new SetAgreement.Parameters(3, 2, 1, 1, 2);
    assertThat(
            Set.copyOf(
                race(
                    "set",
                    3,
                    (memory, me) ->
                        new SetAgreement<>(memory, agreement, LONGS).propose(me, (long) me))))
        .hasSizeLessThanOrEqualTo(2)
        .isSubsetOf(0L, 1L, 2L);
    var renaming = new Renaming.Parameters(3, 0, 1);
    assertThat(
            race(
                "renaming", 3, (memory, me) -> new Renaming(memory, renaming).rename(me, 100 + me)))
        .doesNotHaveDuplicates()
        .isSubsetOf(1, 2, 3, 4);
  }

  @Test
  void petersonsLockProtectsAReadAndAWrite() {
    race(
        "peterson",
        2,
        (memory, me) -> {
          PetersonLock lock = new PetersonLock(memory.scope("lock"));
          Register<Long> total = memory.register("total", 0L, LONGS);
          for (int i = 0; i < 5; i++) {
            lock.lock(me);
            total.write(total.read() + 1);
            lock.unlock(me);
          }
          return me;
        });
    assertThat(quorate.memory("peterson").register("total", 0L, LONGS).read()).isEqualTo(10);
  }

  private <T> List<T> race(String name, int processes, BiFunction<Memory, Integer, T> process) {
    List<CompletableFuture<T>> runs = new ArrayList<>();
    for (int i = 0; i < processes; i++) {
      int me = i;
      Supplier<T> run =
          () -> {
            try (Quorate client = connect()) {
              return process.apply(client.memory(name), me);
            }
          };
      runs.add(CompletableFuture.supplyAsync(run, task -> new Thread(task).start()));
    }
    return runs.stream().map(CompletableFuture::join).toList();
  }
}
