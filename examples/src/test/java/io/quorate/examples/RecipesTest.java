package io.quorate.examples;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.server.EmbeddedCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RecipesTest {
  private final EmbeddedCluster cluster = EmbeddedCluster.start(1);
  private final Quorate quorate = cluster.connect().withTimeout(Duration.ofMinutes(1));
  private final ExecutorService threads = Executors.newCachedThreadPool();

  @AfterAll
  void stop() {
    threads.shutdownNow();
    quorate.close();
    cluster.close();
  }

  @Test
  void noInvoiceNumberIsTakenTwice() {
    assertThat(atOnce(8, () -> Recipes.nextInvoice(quorate)))
        .containsExactlyInAnyOrder(1L, 2L, 3L, 4L, 5L, 6L, 7L, 8L);
  }

  @Test
  void followerFindsEachLeader() {
    List<String> found = new CopyOnWriteArrayList<>();
    BlockingQueue<String> news = new LinkedBlockingQueue<>();
    var observation = Recipes.follow(quorate, news::add);
    for (String address : List.of("a:1", "b:2")) {
      Recipes.lead(
          quorate,
          address,
          () -> {
            found.add(assertDoesNotThrow(() -> news.poll(1, MINUTES)));
            return false;
          });
    }
    observation.close();
    assertThat(found).containsExactly("a:1", "b:2");
  }

  @Test
  void downloadsRunThreeAtATime() {
    CyclicBarrier three = new CyclicBarrier(3);
    AtomicInteger running = new AtomicInteger();
    Runnable transfer =
        () -> {
          assertThat(running.incrementAndGet()).isLessThanOrEqualTo(3);
          assertDoesNotThrow(() -> three.await(1, MINUTES));
          running.decrementAndGet();
        };
    assertThat(atOnce(9, () -> Recipes.download(quorate, transfer))).containsOnly(true);
  }

  /** Blank lines and indentation aside, each part of a block is a piece of an example. */
  @Test
  void pageShowsTheCodeThatIsTested() throws IOException {
    StringBuilder sources = new StringBuilder();
    try (Stream<Path> files = Files.list(Path.of("src/main/java/io/quorate/examples"))) {
      for (Path file : files.toList()) {
        sources.append(stripped(Files.readString(file)));
      }
    }
    List<String> parts =
        Pattern.compile("```java\n(.*?)```", Pattern.DOTALL)
            .matcher(Files.readString(Path.of("../docs/recipes.md")))
            .results()
            .flatMap(block -> Stream.of(block.group(1).split("\n\n")))
            .map(RecipesTest::stripped)
            .toList();
    assertThat(parts).hasSizeGreaterThanOrEqualTo(4);
    assertThat(parts.stream().filter(part -> sources.indexOf(part) < 0))
        .as("code that no example has")
        .isEmpty();
  }

  private static String stripped(String code) {
    return code.lines()
        .map(String::strip)
        .filter(line -> !line.isEmpty())
        .collect(Collectors.joining("\n", "\n", "\n"));
  }

  private <T> List<T> atOnce(int count, Supplier<T> task) {
    var started =
        Stream.generate(() -> CompletableFuture.supplyAsync(task, threads)).limit(count).toList();
    return started.stream().map(CompletableFuture::join).toList();
  }

  @Test
  void workerIsListedUntilItsSessionEnds() throws InterruptedException {
    BlockingQueue<Boolean> listed = new LinkedBlockingQueue<>();
    var session = Recipes.register(quorate, "7", new byte[] {1});
    try (var watch =
        quorate.keyValue().watch("workers/7", (key, value) -> listed.add(value.isPresent()))) {
      assertThat(listed.take()).isTrue();
      session.close();
      assertThat(listed.take()).isFalse();
    }
  }

  @Test
  void longJobIsGivenBackIfItFailsAndRemovedIfItEnds() {
    var jobs = quorate.queue("long jobs", Codecs.strings());
    jobs.offer("job");
    Duration lease = Duration.ofMinutes(1);
    assertThatThrownBy(
            () -> Recipes.runLongJob(jobs, jobs.claim(lease).orElseThrow(), Integer::parseInt))
        .isInstanceOf(NumberFormatException.class);

    Recipes.runLongJob(jobs, jobs.claim(lease).orElseThrow(), job -> {});
    assertThat(jobs.size()).isZero();
  }
}
