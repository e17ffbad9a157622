package io.quorate.checker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A whole log, in each layout that Jepsen has had. {@code <name>} stands for a logger's prefix. */
class JepsenLogTest {
  private static final String OLD = "INFO  $1 - ";
  private static final String CONSOLE = "INFO [2021-03-04 05:06:07,890] jepsen worker 0 - $1 ";
  private static final String FILE = "2021-03-04 05:06:07,890{GMT}\tINFO\t[jepsen worker 0] $1: ";
  private static final String LOG =
      """
      <jepsen.core>Running test:
       {:concurrency 2,
       :db #object[my.db$reify__1 0x5f "my.db$reify__1@5f"]}
      <jepsen.os.debian>:n1 setting up debian
      <jepsen.util>0\t:invoke\t:write\t1
      <jepsen.util>1\t:invoke\t:cas\t[1 2]
      <jepsen.util>:nemesis\t:info\t:start\t[:isolated {"n1" #{"n2"}}]
      <jepsen.util>0\t:ok\t:write\t1
      <jepsen.generator.interpreter>Process 1 crashed
      java.net.SocketTimeoutException: Read timed out
      \tat java.net.SocketInputStream.read(SocketInputStream.java:171)
      <jepsen.util>1\t:info\t:cas\t[1 2]\tindeterminate: "get" exited with 1. STDERR:
      no leader
      <org.example.Pool>3 connections are open
      <jepsen.util>0\t:invoke\t:read\tnil
      <jepsen.util>0\t:ok\t:read\t2
      <jepsen.core>Run complete, writing
      <jepsen.core>{:valid? false,
       :op {:process 0 :type :ok :f :read :value 2}}
      Linearizable prefix was:
      0\t:invoke\t:write\t1
      Analysis invalid! (ﾉಥ益ಥ）ﾉ ┻━┻
      """;

  private static List<String> read(String log, String layout) throws IOException {
    byte[] bytes = log.replaceAll("<([a-zA-Z.]+)>", layout).getBytes(UTF_8);
    return Histories.read(new ByteArrayInputStream(bytes), "h").stream()
        .map(Call::toString)
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {OLD, CONSOLE, FILE})
  void onlyTheEventsOfAWholeLogCount(String layout) throws IOException {
    assertThat(read(LOG, layout))
        .containsExactly(
            "line 8, client 0: write(1)",
            "line 12, client 1: cas([1, 2]) -> ?",
            "line 16, client 0: read() -> 2");
    assertThat(read("lein test my.db-test\n" + LOG, layout)).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {OLD, CONSOLE, FILE})
  void aDamagedEventIsNeverSkipped(String layout) {
    for (String damaged :
        List.of(
            "<jepsen.util>0",
            "<jepsen.util>0\t:o",
            "<jepsen.util>0:ok\t:read\t2",
            "<jepsen.util>\t:ok\t:read\t2",
            "<jepsen.util>0\t:ok\tread\t2",
            "<other.logger>0\t:ok\t:read\t2")) {
      assertThatThrownBy(() -> read(LOG.replace("<jepsen.util>0\t:ok\t:read\t2", damaged), layout))
          .as(damaged)
          .hasMessageStartingWith("h:16: expected PROCESS");
    }
  }

  @Test
  void twoTestsAreNotOneHistory() {
    assertThatThrownBy(() -> read(LOG + LOG, FILE))
        .hasMessageStartingWith("h:27: a test ended on line 17");
  }

  @Test
  void amongBareEventsOnlyAnErrorMayHaveMoreLines() throws IOException {
    String crashed =
        "0 :invoke :write 1\n0 :info :write 1 STDERR:\nno leader\n1 :invoke :read nil\n";
    assertThat(read(crashed, "")).hasSize(2);
    assertThatThrownBy(() -> read(crashed + "no leader", ""))
        .hasMessageStartingWith("h:5: expected PROCESS");
  }
}
