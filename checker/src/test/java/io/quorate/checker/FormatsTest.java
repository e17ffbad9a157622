package io.quorate.checker;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatsTest {
  private static final String JSON =
      """
      {"client": 0, "start": 0, "end": 2, "op": "write", "input": "é"}
      {"client": 1, "start": 1, "op": "cas", "input": ["é", 2], "outcome": "unknown"}
      {"client": 0, "start": 4, "end": 5, "op": "read", "output": 2, "note": "by hand"}
      """;
  private static final String LOG =
      """
      INFO  jepsen.util - 0\t:invoke\t:write\t"é"
      INFO  jepsen.util - 1   :invoke :cas    ["é" 2]
      INFO  jepsen.util - :nemesis :info :start Cut off {n1
      INFO  jepsen.util - 0\t:ok\t:write\t"é"
      INFO  jepsen.util - 1\t:info\t:cas\t:timed-out
      INFO [2020-01-02 03:04:05,678] jepsen worker 0 - jepsen.util 0\t:invoke\t:read\tnil
      0 :ok :read 2
      """;
  private static final String EDN =
      """
      [{:process 0, :type :invoke, :f :write, :value "é"} ; the first
       {:value ["é" 2] :f :cas
        :type :invoke :process 1}
       {:process :nemesis, :type :info, :f :start, :value #{:n1}}
       #jepsen.history.Op{:process 0, :type :ok, :f :write, :value "é", :time 17}
       {:process 1, :type :info, :f :cas, :error [:timeout]} #_{:process 9}
       {:process 0, :type :invoke, :f :read} {:process 0, :type :ok, :f :read, :value 2}]
      """;
  private static final String JEPSEN_JSON =
      """
      [{"process": 0, "type": "invoke", "f": "write", "value": "é", "index": 0},
       {"value": ["é", 2], "f": ":cas",
        "type": ":invoke", "process": 1},
       {"process": "nemesis", "type": "info", "f": "start", "value": {"n1": ["n2"]}},
       {"process": 0, "type": "ok", "f": "write", "value": "é", "time": 17},
       {"process": 1, "type": "info", "f": "cas", "error": ["timeout"]},
       {"process": 0, "type": "invoke", "f": "read"},
       {"process": 0, "type": "ok", "f": "read", "value": 2}]
      """;
  private static final String BYTE_ORDER_MARK = Character.toString(0xFEFF);

  private static List<Call<Op, Object>> read(byte[] bytes) throws IOException {
    return Histories.read(new ByteArrayInputStream(bytes), "h");
  }

  private static List<Call<Op, Object>> read(String text) throws IOException {
    return read(text.getBytes(UTF_8));
  }

  private static List<String> describe(List<Call<Op, Object>> calls) {
    return calls.stream()
        .map(call -> call.toString().replaceFirst("line \\d+, client ", ""))
        .toList();
  }

  static Stream<String> samples() {
    return Stream.of(
        JSON,
        LOG,
        EDN,
        EDN.replaceFirst("\\[", "(\n").replace("}]", "})"),
        JEPSEN_JSON,
        JEPSEN_JSON.replace("\n", ""),
        JEPSEN_JSON.replaceAll("([\\[{,])", "$1\n"),
        JEPSEN_JSON.substring(1).replace("},\n", "}\n").replace("}]", "}"));
  }

  @ParameterizedTest
  @MethodSource("samples")
  void encodingsLineEndsAndCommentsMakeNoDifference(String sample) throws IOException {
    String padded = "# one\n#two\n\n; three\n// four\n" + sample.replace("\n", " \n\n\t");
    for (String text :
        List.of(sample, padded, sample.replace("\n", "\r\n"), sample.replace('\n', '\r'))) {
      for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
        for (String mark : List.of("", BYTE_ORDER_MARK)) {
          var calls = read((mark + text).getBytes(Charset.forName(charset)));
          assertThat(describe(calls))
              .containsExactly("0: write(\"é\")", "1: cas([\"é\", 2]) -> ?", "0: read() -> 2");
          assertThat(calls).extracting(Call::start).containsExactly(0L, 1L, 4L);
        }
      }
    }
  }

  @Test
  void keysComeFromTheKeyFieldOrFromPlainTuples() throws IOException {
    assertThat(describe(read("{:process 0 :type :invoke :f :put :key \"k\" :value 1}")))
        .containsExactly("0: put(\"k\", 1) -> ?");
    assertThat(describe(read("0 :invoke :write [7 1]\n1 :invoke :read [8 nil]\n1 :ok :read [8 3]")))
        .containsExactly("0: write(7, 1) -> ?", "1: read(8) -> 3");
    assertThat(describe(read("0 :invoke :cas [7 [1 2]]")))
        .containsExactly("0: cas(7, [1, 2]) -> ?");
    assertThat(describe(read("0 :invoke :write [7 1]\n1 :invoke :read nil\n1 :ok :read [7 1]")))
        .containsExactly("0: write([7, 1]) -> ?", "1: read() -> [7, 1]");
  }

  @Test
  void readsWhatClojurePrintsBeyondEdn() throws IOException {
    String event =
        """
        #my_test.v2.Op{:process 0 :type :invoke :f :write :error #object[Foo 0x1f "x"]
         :value [1/3 ##-Inf #:a{:b 1N :_/c 2.50M :d/e \\f} #_ #_ 1 2 #{nil}]}
        """;
    assertThat(describe(read(event)))
        .containsExactly(
            "0: write([\"1/3\", -Infinity, {\":a/b\": 1, \":c\": 2.5, \":d/e\": f}, {null}]) -> ?");
  }

  static Stream<Arguments> unreadable() {
    return Stream.of(
        arguments("# nothing\n", "h:1: the file holds no calls"),
        arguments("\nhello", "h:2: expected a JSON object, an EDN map or a Jepsen log line"),
        arguments(JSON + "{\"client\": 0, \"sta", "h:4: the line ends inside"),
        arguments(JSON.replace("outcome", "outcom"), "h:2: unknown field \"outcom\""),
        arguments(JSON.replace("unknown", "maybe"), "h:2: \"outcome\" must be"),
        arguments(
            JSON.replace("\"end\": 5,", ""), "h:3: \"end\" must be a whole number, and is missing"),
        arguments(JSON.replace("\"end\": 5", "\"end\": 3"), "h:3: the call ends at 3, before"),
        arguments(JSON.replace("\"note\"", "\"op\""), "h:3: bad JSON: Duplicate"),
        arguments(JSON.replace("\n", ""), "h:1: more follows the object"),
        arguments("[\n" + JSON + "]", "h:1: expected one JSON object on each line"),
        arguments("{\"input\":" + "[".repeat(100_000), "h:1: values are nested"),
        arguments(LOG + "Exception in thread", "h:8: expected PROCESS"),
        arguments(LOG + "0 :ok :read 2", "h:8: process 0 has no call to complete"),
        arguments(LOG.replace("0 :ok :read", "0 :done :read"), "h:7: the type must be"),
        arguments(LOG.replace("0 :ok :read", "0 :invoke :read"), "h:7: process 0 invokes again"),
        arguments(
            LOG.replace("0 :ok :read", "0 :ok :write"), "h:7: this completes :write, but line 6"),
        arguments(LOG.replace(":read 2", ":read 2 3"), "h:7: expected one value"),
        arguments(LOG.replace(":read 2", ":read"), "h:7: a value is missing"),
        arguments("0 :invoke :read [1 nil]\n0 :ok :read [2 5]", "h:2: this has the key 2"),
        arguments("0 :invoke :read [1 nil]\n0 :ok :read 5", "h:2: expected [key value]"),
        arguments(EDN.replace("}]", "}"), "h:1: the bracket opened here is never closed"),
        arguments(EDN.replace("}]", ""), "h:7: the EDN ends inside a value"),
        arguments(EDN.replace(":process 1}", "}"), "h:2: :process must be"),
        arguments(JEPSEN_JSON.replace("}]", "}"), "h:8: the JSON ends inside a value"),
        arguments(JEPSEN_JSON.replace("2}]", ""), "h:8: the JSON ends inside a value"),
        arguments("; one\n\n" + JEPSEN_JSON + "17", "h:11: expected a JSON object, not 17"),
        arguments(JEPSEN_JSON + "[[]]", "h:9: expected a JSON object, not ["),
        arguments(JEPSEN_JSON.replace("1},", "1.5},"), "h:2: \"process\" must be"),
        arguments(JEPSEN_JSON.replace("\":cas\"", "7"), "h:2: \"f\" must be a string"),
        arguments(
            JEPSEN_JSON.replace("info", "done"),
            "h:6: \"type\" must be invoke, ok, fail or info, not \"done\""),
        arguments(JEPSEN_JSON.replace("\"time\"", "\"f\""), "h:5: bad JSON: Duplicate"),
        arguments(EDN.replace(":time", ":f"), "h:5: bad EDN: a map has the key \":f\" twice"),
        arguments(EDN.replace(":time 17", ":time"), "h:5: bad EDN: a closing bracket"),
        arguments("0 :invoke :write :a/b/c/d", "h:1: bad EDN: a name has too many slashes"),
        arguments("0 :invoke :write #[/b/c/d 1", "h:1: bad EDN: a name has too many slashes"),
        arguments("0 :invoke :write a///", "h:1: bad EDN: a name has too many slashes"),
        arguments(EDN + "17", "h:8: expected a map"),
        arguments(EDN + "#_{:a", "h:8: the EDN ends inside a value"),
        arguments(EDN + "{:a " + "[".repeat(100_000), "h:8: values are nested"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("unreadable")
  void whatCannotBeReadIsAnErrorWithItsLine(String text, String message) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(HistoryFormatException.class)
        .hasMessageStartingWith(message);
  }

  @Test
  void aJsonErrorNamesTheTokenAndNoParserSetting() {
    assertThatThrownBy(() -> read("{\"start\": NaN}"))
        .hasMessage("h:1: bad JSON: Non-standard token 'NaN'");
  }

  @Test
  void aCodePageIsNotGuessed() {
    assertThatThrownBy(() -> read(("\n" + JSON).getBytes(ISO_8859_1)))
        .hasMessage("h:2: this is not UTF-8 text; save the file as UTF-8");
  }

  @ParameterizedTest
  @ValueSource(strings = {JSON, LOG, EDN, JEPSEN_JSON})
  void damageGivesCallsOrAnErrorButNoCrash(String sample) throws IOException {
    Random random = new Random(1);
    String noise = "{}[]()\"\\#:;,_-+.e1NM/ \n";
    int refused = 0;
    for (int i = 0; i < 1_000; i++) {
      StringBuilder text = new StringBuilder(sample);
      for (int n = 0; n < 2; n++) {
        text.setCharAt(random.nextInt(text.length()), noise.charAt(random.nextInt(noise.length())));
      }
      try {
        assertThat(read(text.toString())).isNotEmpty();
      } catch (HistoryFormatException e) {
        assertThat(e.line()).isBetween(1, (int) sample.lines().count() + 2);
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(500);
  }

  @Test
  void whatIsWrittenReadsBackTheSame(@TempDir Path folder) throws IOException {
    for (SampleType type : SampleType.values()) {
      var history = new HistoryGenerator(type, 50, 3, 2, 5, 0.1).run(1);
      Histories.writeJsonLines(folder.resolve("h"), history);
      assertThat(Histories.read(folder.resolve("h"))).isEqualTo(history);
    }
  }

  @Test
  void otherTypesAreWrittenAsText(@TempDir Path folder) throws IOException {
    record Take(int count) {}
    Recorder<Take, Outcome> recorder = new Recorder<>();
    recorder.begin("c", new Take(2)).ok(Outcome.OK);
    Histories.writeJsonLines(folder.resolve("h"), recorder.history());
    assertThat(Files.readString(folder.resolve("h")))
        .isEqualTo(
            """
            {"client":"c","start":0,"end":1,"op":"Take","input":"Take[count=2]","output":"OK","outcome":"ok"}
            """);
  }
}
