package io.quorate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.Lease;
import io.quorate.client.Quorate;
import io.quorate.primitives.Codec;
import io.quorate.server.EmbeddedCluster;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;

/** Seeing and tidying objects of every type on the command line. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(120)
class ObjectCommandsTest {
  record Account(long cents) {}

  private static final Duration LEASE = Duration.ofMinutes(1);
  private static final Codec<Account> ACCOUNTS = Codecs.json(Account.class);

  private final EmbeddedCluster cluster = EmbeddedCluster.start(1);
  private final Quorate quorate =
      Quorate.builder(cluster.endpoints()).label("ada\u001b[2J").connect().withTimeout(LEASE);

  @AfterAll
  void stop() {
    quorate.close();
    cluster.close();
  }

  @Test
  void objectIsSharedWithJava() {
    String version = run("put", "account", "{\"cents\":5}", "--type", "json:Account").succeeded();
    assertThat(quorate.object("account", new Account(0), ACCOUNTS).read())
        .isEqualTo(new Account(5));
    run("cas", "--type", "json:Account", "account", version, "{\"cents\":6}").succeeded();
    run("cas", "--type", "json:Account", "account", version, "{\"cents\":7}")
        .failedWith(1, "compare failed");
    assertThat(run("get", "account").succeeded()).isEqualTo("{\"cents\":6}");
    assertThat(run("get", "--json", "account").succeeded()).contains("\"type\":\"json:Account\"");
    run("put", "account", "text").failedWith(2, "json:Account");
    run("delete", "account").failedWith(2, "--all");
    run("delete", "--type", "json:Account", "account").succeeded();
    run("inspect", "account").failedWith(1, "absent");
  }

  @Test
  void jsonTypeTakesOnlyJson() {
    for (String text : List.of("", "cents", "{\"cents\":", "{} {}", "{}x", "\"open", "{'a':1}")) {
      run("put", "--type", "json:Account", "broken", text).failedWith(2, "not JSON");
    }
    run("get", "broken").failedWith(1, "absent");
  }

  @Test
  void listShowsKeysUnlessAskedForMore() {
    List.of("l/a", "l/d/1", "l/d/2").forEach(key -> run("put", key, "v").succeeded());
    quorate.counter("l/n\t").add(1);
    quorate.objects(ACCOUNTS).put("l/o", new Account(1));
    assertThat(run("list", "l/").succeeded()).isEqualTo("l/a\nl/d/1\nl/d/2");
    assertThat(run("ls", "l/", "--all", "--delimiter", "/").succeeded())
        .isEqualTo("l/a\tvalue\nl/d/\nl/n\\u0009\tcounter\nl/o\tjson:Account");
    assertThat(run("list", "l/", "--count").succeeded()).isEqualTo("3");
    assertThat(run("list", "l/", "--count", "--all", "--json").succeeded())
        .isEqualTo("{\"count\":5}");
    assertThat(run("list", "l/", "--type", "json:Account").succeeded()).isEqualTo("l/o");
    assertThat(run("list", "l/", "--names-only", "--json", "--delimiter", "/").succeeded())
        .isEqualTo("{\"key\":\"l/a\"}\n{\"prefix\":\"l/d/\"}");
  }

  @Test
  void lockShowsItsHolderAndWaiterAndCanBeBroken() {
    Lease held = quorate.lock("lock", Duration.ofSeconds(4)).acquire();
    CompletableFuture<Lease> next = quorate.lock("lock", LEASE).acquireAsync();
    while (!run("inspect", "lock").succeeded().contains("waiter")) {}
    assertThat(run("inspect", "lock").succeeded())
        .contains("holder    ada\\u001b[2J (token " + held.token())
        .doesNotContain("\u001b");
    assertThat(run("inspect", "--json", "lock").succeeded())
        .contains("\"type\":\"lock\",\"version\":", "\"holders\":[{\"label\":\"ada");
    run("get", "lock").failedWith(2, "quorate inspect");
    run("rm", "--all", "lock").failedWith(0, "within its lease");
    held.lost().join();
    try (Lease successor = next.join()) {
      assertThat(successor.token()).isGreaterThan(held.token());
    }
  }

  @Test
  void inspectShowsAQueueAndALeader() {
    FifoQueue<String> jobs = quorate.queue("jobs", Codecs.strings());
    jobs.offer("first");
    jobs.offer("second");
    long token = jobs.claim(LEASE).orElseThrow().token();
    assertThat(run("inspect", "jobs").succeeded())
        .contains("length    2", "token " + token, "oldest    \"first\"");
    assertThat(run("inspect", "--json", "jobs").succeeded())
        .contains("\"length\":2", "\"deliveries\":1", "\"oldest\":\"first\"");
    try (Lease leadership = quorate.election("leader").campaign("grace")) {
      assertThat(run("inspect", leadership.name()).succeeded()).contains("leader    grace");
    }
  }

  @Test
  void deleteTakesSeveralNamesOrAPrefix() {
    List.of("d/1", "d/2", "d/3", "d0").forEach(key -> run("put", key, "v").succeeded());
    quorate.counter("d/n").add(1);
    quorate.queue("d/q", Codecs.strings()).offer("item");
    run("delete", "d/1", "").failedWith(2, "empty");
    run("delete", "--prefix", "").failedWith(2, "--allow-empty-prefix");
    run("delete", "--prefix", "--all").failedWith(2, "--prefix");
    run("delete", "--prefix", "d/", "d0").failedWith(2, "either names or --prefix");
    run("delete", "--all", "--if-version", "1", "d/1").failedWith(2, "--if-version");
    run("del", "d/absent", "d/1").failedWith(1, "\"d/absent\" is absent");
    assertThat(run("delete", "--prefix", "d/").succeeded()).isEqualTo("2");
    assertThat(run("delete", "--prefix", "d/", "--all").succeeded()).isEqualTo("2");
    assertThat(run("list", "--all", "d").succeeded()).isEqualTo("d0\tvalue");
  }

  @Test
  void sharedFlagsMayComeBeforeTheCommand() {
    String[] put = {
      "--endpoints", cluster.endpoints(), "--timeout=1m", "--json", "put", "--", "g", "-v"
    };
    assertThat(CommandRun.of(put).succeeded()).startsWith("{\"key\":\"g\"");
    assertThat(run("--insecure", "--timeout", "1m", "get", "g").succeeded()).isEqualTo("-v");
    assertThat(run("--json", "member", "list").succeeded()).startsWith("{");
    run("--json").failedWith(2, "--help");
  }

  @Test
  void mistypedCommandGetsASuggestion() {
    run("gte", "k").failedWith(2, "Did you mean 'get'?");
    run("--json", "delte", "k").failedWith(2, "Did you mean 'delete'?");
    run("member", "lsit").failedWith(2, "Did you mean 'list'?");
    assertThat(run("frobnicate").err()).doesNotContain("Did you mean");
  }

  private CommandRun run(String... args) {
    return CommandRun.of(CommandRun.environmentFor(cluster), new byte[0], args);
  }
}
