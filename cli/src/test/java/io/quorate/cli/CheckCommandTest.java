package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.quorate.checker.internal.model.ModelRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckCommandTest {
  private static final String GOOD =
      "0 :invoke :write 1\n0 :ok :write 1\n1 :invoke :read nil\n1 :ok :read 1\n";
  private static final String STALE = GOOD.replace(":read 1", ":read nil");

  /** An odd total, and 2^40 ways to miss it with even amounts. */
  private static final String HARD =
      IntStream.rangeClosed(1, 40)
              .mapToObj(i -> i + " :invoke :add " + -(1L << i) + "\n")
              .collect(Collectors.joining())
          + "0 :invoke :read nil\n0 :ok :read 1\n";

  private static final String STALE_LIST =
      """
      {:type :invoke, :f :txn, :value [[:append 7 1]], :process 0}
      {:type :ok, :f :txn, :value [[:append 7 1]], :process 0}
      {:type :invoke, :f :txn, :value [[:r 7 nil]], :process 1}
      {:type :ok, :f :txn, :value [[:r 7 nil]], :process 1}
      """;

  private record Result(int status, String out, String err) {}

  @TempDir Path folder;

  private String file(String name, String content) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), content).toString();
  }

  private static Result check(String input, String... args) {
    String[] words = Stream.concat(Stream.of("check"), Stream.of(args)).toArray(String[]::new);
    CommandRun run = CommandRun.of(Map.of(), input.getBytes(UTF_8), words);
    return new Result(
        run.status(), run.bytes().toStringUtf8().replace("\r", ""), run.err().strip());
  }

  @Test
  void aConsistentHistoryExitsWithZero() {
    assertThat(check(GOOD, "-"))
        .isEqualTo(new Result(0, "-: linearizable (register, 2 calls)\n", ""));
    assertThat(check(STALE, "--consistency", "sequential", "-"))
        .isEqualTo(new Result(0, "-: sequentially consistent (register, 2 calls)\n", ""));
  }

  @Test
  void aViolationNamesItsCall() {
    String report =
        """
        -: not linearizable (register, 2 calls)
          cannot place line 4, client 1: read() -> null
          after line 2, client 0: write(1)
          in state 1
        """;
    assertThat(check(STALE, "-")).isEqualTo(new Result(1, report, ""));
  }

  @Test
  void aLimitGivesUndecided() {
    assertThat(check(HARD, "--memory-limit", "64KiB", "--json", "-").out())
        .contains("\"limit\":\"memory\"");
    Result time = check(HARD, "--time-limit", "10ms", "-");
    assertThat(time.status()).isEqualTo(5);
    assertThat(time.out()).startsWith("-: undecided: the search reached its time limit");
  }

  @Test
  void theTimeLimitCoversReading() {
    // These pairs all have one hash code, so a set of them takes many minutes to build.
    String slow =
        IntStream.range(0, 200_000)
            .mapToObj(i -> "[" + i + " " + 31 * (200_000 - i) + "]")
            .collect(Collectors.joining("", "0 :invoke :write #{", "}"));
    String object =
        """
        {"file":"-","verdict":"undecided","limit":"time","consistency":"linearizable"}
        """;
    assertThat(check(slow, "--time-limit", "1ms", "--json", "-"))
        .isEqualTo(new Result(5, object, ""));
  }

  @Test
  void aFailedCasComparedOnlyIfTheOptionSaysSo() {
    String history = GOOD + "0 :invoke :cas [1 2]\n0 :fail :cas [1 2]";
    assertThat(check(history, "-").status()).isZero();
    assertThat(check(history, "--failed-cas", "not-applied", "-").status()).isZero();
    assertThat(check(history, "--failed-cas", "mismatch", "-").out())
        .contains("cannot place line 6, client 0: cas([1, 2]) -> false");
  }

  @Test
  void badInputIsNeverAVerdict() {
    assertThat(check(STALE + "1 :ok :read 1", "-"))
        .isEqualTo(new Result(2, "", "quorate: -:5: process 1 has no call to complete"));
    assertThat(check(STALE, "--model", "mutex", "-").err())
        .startsWith("quorate: -:2: the mutex model has no operation");
    assertThat(check("0 :invoke :add 1", "-").err()).endsWith("choose one with --model");
    assertThat(check("", folder.resolve("gone").toString()).err())
        .endsWith("gone: no such file or directory");
  }

  @Test
  void badUsageExitsWithTwo() {
    for (String option :
        new String[] {
          "--model=tree",
          "--consistency=eventual",
          "--time-limit=0",
          "--memory-limit=512",
          "--failed-cas=maybe"
        }) {
      Result result = check(GOOD, option, "-");
      assertThat(result.status()).as(option).isEqualTo(2);
      assertThat(result.out()).isEmpty();
    }
    assertThat(check(GOOD).status()).isEqualTo(2);
  }

  @Test
  void everyFileIsCheckedAndTheWorstStatusWins() throws IOException {
    String good = file("good", GOOD);
    String stale = file("stale", STALE);
    String hard = file("hard", HARD);
    assertThat(check("", "--memory-limit=64k", hard, good).status()).isEqualTo(5);
    assertThat(check("", "--memory-limit=64k", hard, stale, good).status()).isEqualTo(1);

    Result result = check("", "--json", file("empty", ""), stale, good);

    assertThat(result.status()).isEqualTo(2);
    var objects =
        new ObjectMapper().readerFor(JsonNode.class).<JsonNode>readValues(result.out()).readAll();
    assertThat(objects)
        .extracting(object -> object.path("verdict").asText())
        .containsExactly("", "violation", "consistent");
    assertThat(objects.get(0).get("error").asText()).endsWith("empty:1: the file holds no calls");
    assertThat(objects.get(1).get("line").asInt()).isEqualTo(4);
  }

  @Test
  void drawsAPageForEachFile() throws IOException {
    Path page = folder.resolve("page.html");
    assertThat(check(STALE, "--html", page.toString(), "-").status()).isEqualTo(1);
    assertThat(page).content(UTF_8).contains("class=\"bar stuck\"");

    Path pages = folder.resolve("pages");
    check("", "--html", pages.toString(), file("a/h.log", GOOD), file("b/h.log", STALE));
    assertThat(pages.resolve("h.log.html")).content(UTF_8).doesNotContain("not linearizable");
    assertThat(pages.resolve("h.log-2.html")).content(UTF_8).contains("not linearizable");
  }

  @Test
  void aPageNeverReplacesAHistory() throws IOException {
    String first = file("first.log", GOOD);
    assertThat(check("", "--html", first, file("second.log", GOOD)).status()).isEqualTo(2);
    assertThat(Path.of(first)).hasContent(GOOD);
  }

  @Test
  void valuesCannotSteerTheTerminal() {
    Result result = check(GOOD.replace(":read 1", ":read \"\u001b[2J\\nx\""), "-");
    assertThat(result.out()).contains("read() -> \"\\u001b[2J\\nx\"").doesNotContain("\u001b");
  }

  @Test
  void aListAppendViolationShowsItsCycle() {
    String report =
        """
        -: not strictly serializable (list-append, 2 calls)
          G-single-realtime (one missed append): each of these 2 transactions must come before the next, in a cycle
          T1 is line 2, client 0: append(7, 1)
          T2 is line 4, client 1: read(7) -> []
          T1 before T2 (realtime): T1 ended before T2 began
          T2 before T1 (rw): T2 read [] from key 7, and so missed T1's append of 1
        """;
    assertThat(check(STALE_LIST, "-")).isEqualTo(new Result(1, report, ""));
    assertThat(check(STALE_LIST, "--model", "list-append", "--json", "-").out())
        .startsWith(
            """
            {"file":"-","verdict":"violation","anomaly":"G-single-realtime","line":2,"client":"0",\
            "cycle":"2 realtime 4 rw 2","explanation":"G-single-realtime (\
            """)
        .endsWith(
            """
            "consistency":"linearizable","model":"list-append","calls":2,"unknown":0}
            """);
  }

  @Test
  void listAppendIsReadInEveryFormat() {
    String edn =
        """
        {:type :invoke, :f :txn, :value [[:append :x 1] [:append :y 1]], :process 0}
        {:type :info, :f :txn, :value [[:append :x 1] [:append :y 1]], :process 0, :error :timeout}
        {:type :invoke, :f :txn, :value [[:r :x nil] [:r :y nil]], :process 1}
        {:type :ok, :f :txn, :value [[:r :x [1]] [:r :y SEEN]], :process 1}
        """;
    String log =
        """
        0 :invoke :txn [[:append 1 1] [:append 2 1]]
        1 :invoke :txn [[:r 1 nil] [:r 2 nil]]
        1 :ok :txn [[:r 1 [1]] [:r 2 SEEN]]
        """;
    String json =
        """
        [{"process": 0, "type": "invoke", "f": "txn", "value": [["append", 1, 1], ["append", 2, 1]]},
         {"process": 1, "type": "invoke", "f": "txn", "value": [["r", 1, null], ["r", 2, null]]},
         {"process": 1, "type": "ok", "f": "txn", "value": [["r", 1, [1]], ["r", 2, SEEN]]}]
        """;
    String jsonLines =
        """
        {"client": 0, "start": 0, "op": "txn", "input": [["append", 1, 1], ["append", 2, 1]], "outcome": "unknown"}
        {"client": 1, "start": 1, "end": 2, "op": "txn", "input": [["r", 1, null], ["r", 2, null]], \
        "output": [["r", 1, [1]], ["r", 2, SEEN]]}
        """;
    String valid = "-: strictly serializable (list-append, 2 calls, 1 of unknown outcome)\n";
    for (String history :
        List.of(
            edn,
            edn.replace(":f :txn,", ""),
            log,
            json,
            json.replace("\"f\": \"txn\",", ""),
            jsonLines)) {
      assertThat(check(history.replace("SEEN", "[1]"), "-"))
          .as(history)
          .isEqualTo(new Result(0, valid, ""));
      assertThat(check(history.replace("SEEN", "[]"), "-").out())
          .as(history)
          .contains("G-single (");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          [[:append 7 1]] | [[:append 7 1]] | elements must be unique for a key, but line 2 already appends 1 to key 7
          [[:w 7 2]]      | [[:w 7 2]]      | a step is [append key element] or [r key list], not [":w", 7, 2]
          [[:r 7 nil]]    | [[:r 7 1]]      | a step is [append key element] or [r key list], not [":r", 7, 1]
          [[:r 7 nil]]    | [[:r 8 nil]]    | the output has other steps than the input, [[":r", 7, null]]
          [[:r 7 nil]]    | nil             | this txn has no output to say what it read: [[":r", 7, null]]
          7               | 7               | a txn is a list of steps, not 7
          """)
  void aMalformedTransactionIsBadInput(String request, String response, String reason) {
    String event = "{:type :%s, :f :txn, :value %s, :process 0}\n";
    String history =
        STALE_LIST + event.formatted("invoke", request) + event.formatted("ok", response);
    assertThat(check(history, "-")).isEqualTo(new Result(2, "", "quorate: -:6: " + reason));
  }

  @Test
  void listAppendRefusesWhatItCannotDo() {
    Path page = folder.resolve("page.html");
    for (String option : List.of("--html=" + page, "--consistency=sequential")) {
      for (Result result :
          List.of(check(STALE_LIST, option, "-"), check("", "--model=list-append", option, "-"))) {
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.out()).isEmpty();
        assertThat(result.err()).contains("leave out " + option.substring(0, option.indexOf('=')));
      }
    }
    assertThat(page).doesNotExist();
    assertThat(check(GOOD, "--model=list-append", "-").err())
        .isEqualTo("quorate: -:2: the list-append model has no operation \"write\", only txn");
  }

  @Test
  void listsCannotSteerTheTerminal() {
    Result result = check(STALE_LIST.replace(" 7 ", " \"\u001b[2J%s\\n\" "), "-");
    assertThat(result.out()).contains("key \"\\u001b[2J%s\\n\"").doesNotContain("\u001b");
  }

  @Test
  void helpNamesEveryModel() {
    assertThat(check("", "--help").out().replaceAll("-\\s+", "-"))
        .contains(ModelRegistry.names())
        .contains("Examples:");
  }
}
