package io.quorate.client.contract;

import static io.quorate.client.contract.Fixtures.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.client.WrongTypeException;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Users' operations and callbacks may throw, dawdle or block, and harm only their own call. */
public interface UserCodeContract extends Contract {
  record Account(long cents, List<String> notes) {}

  @Test
  default void ownTypeIsSharedBetweenClients() {
    Account empty = new Account(0, List.of());
    quorate()
        .object("account", empty, Codecs.json(Account.class))
        .invoke(a -> Transition.to(new Account(700, List.of("pay")), null));
    try (Quorate other = connect()) {
      assertThat(other.object("account", empty, Codecs.json(Account.class)).read())
          .isEqualTo(new Account(700, List.of("pay")));
      assertThatThrownBy(() -> other.object("account", "", Codecs.strings()).read())
          .isInstanceOf(WrongTypeException.class)
          .hasMessageContaining("json:Account");
    }
  }

  @Test
  default void operationThatThrowsFailsAloneAndLeavesNoTrace() {
    SharedObject<byte[]> object = quorate().object("throws", new byte[1], Codecs.bytes());
    Function<byte[], Transition<byte[], Byte>> increment =
        state -> Transition.to(new byte[] {(byte) (state[0] + 1)}, state[0]);
    StackOverflowError thrown = new StackOverflowError("mine");

    var before = object.invokeAsync(increment);
    var throwing =
        object.invokeAsync(
            state -> {
              state[0] = 99;
              throw thrown;
            });
    var oversized = object.invokeAsync(state -> Transition.to(new byte[(1 << 20) + 1], 0));
    var after = object.invokeAsync(increment);

    assertThatThrownBy(throwing::join).cause().isSameAs(thrown);
    assertThatThrownBy(oversized::join).hasMessageContaining("state is too large");
    assertThat(List.of(before.join(), after.join())).containsExactly((byte) 0, (byte) 1);
    assertThat(object.read()).containsExactly(2);
  }

  @Test
  default void stuckOperationsStallNoOtherObject() {
    CountDownLatch stuck = new CountDownLatch(50);
    CountDownLatch release = new CountDownLatch(1);
    List<CompletableFuture<Long>> slow = new ArrayList<>();
    for (int i = 0; i < 50; i++) {
      slow.add(
          longObject("slow/" + i)
              .invokeAsync(
                  n -> {
                    stuck.countDown();
                    await(release);
                    return Transition.to(n + 1, n + 1);
                  }));
    }
    await(stuck);
    assertThat(longObject("quick").invokeAsync(n -> Transition.to(n + 1, n + 1)).join())
        .isEqualTo(1);
    release.countDown();
    assertThat(slow).map(CompletableFuture::join).containsOnly(1L);
  }

  @Test
  default void blockingCallbacksStallNoOtherCall() {
    CountDownLatch attached = new CountDownLatch(1);
    CountDownLatch stuck = new CountDownLatch(50);
    CountDownLatch release = new CountDownLatch(1);
    List<CompletableFuture<Long>> chains = new ArrayList<>();
    for (int i = 0; i < 50; i++) {
      chains.add(
          longObject("gate")
              .invokeAsync(
                  n -> {
                    await(attached);
                    return Transition.to(n, n);
                  })
              .thenApply(
                  ignored -> {
                    quorate().counter("nested").add(1);
                    stuck.countDown();
                    await(release);
                    return quorate().counter("nested").addAsync(1).join();
                  }));
    }
    attached.countDown();
    await(stuck);
    assertThat(quorate().counter("free").addAsync(1).join()).isEqualTo(1);
    release.countDown();
    assertThat(chains).map(CompletableFuture::join).doesNotHaveDuplicates().contains(51L, 100L);
  }

  @Test
  default void sixteenClientsOnOneCounterLoseNothing() {
    List<Quorate> clients = Stream.generate(this::connect).limit(16).toList();
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      List<CompletableFuture<List<Long>>> runs = new ArrayList<>();
      for (Quorate client : clients) {
        Supplier<List<Long>> run =
            () -> Stream.generate(() -> client.counter("hot").add(1)).limit(40).toList();
        runs.add(CompletableFuture.supplyAsync(run, threads));
      }
      assertThat(runs.stream().flatMap(run -> run.join().stream()).sorted())
          .isEqualTo(LongStream.rangeClosed(1, 640).boxed().toList());
    } finally {
      threads.shutdownNow();
      clients.forEach(Quorate::close);
    }
  }

  private SharedObject<Long> longObject(String name) {
    return quorate().object(name, 0L, Codecs.longs());
  }
}
