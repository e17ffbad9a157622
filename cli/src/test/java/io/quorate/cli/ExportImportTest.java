package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.Quorate;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.server.EmbeddedCluster;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(120)
class ExportImportTest {
  private final EmbeddedCluster cluster = EmbeddedCluster.start(1);
  private final Quorate quorate = cluster.connect().withTimeout(Duration.ofMinutes(1));
  private final KeyValue keys = quorate.keyValue();

  @AfterAll
  void stop() {
    quorate.close();
    cluster.close();
  }

  @Test
  void keysObjectsAndCountersComeBackExactly() {
    String odd = "r/\0\n\"\u009b😀";
    byte[] binary = new byte[Limits.MAX_VALUE_BYTES];
    new Random(1).nextBytes(binary);
    keys.put(odd, binary);
    keys.put("r/zeros", new byte[Limits.MAX_VALUE_BYTES]);
    keys.withTtl(Duration.ofHours(1)).put("r/empty", new byte[0]);
    Optional<Instant> expiry = keys.get("r/empty").orElseThrow().expiresAt();
    quorate.counter("r/counter").add(Long.MIN_VALUE);
    quorate.objects(Codecs.longs()).put("r/object", -1L);
    quorate.queue("r/queue", Codecs.strings()).offer("item");
    CommandRun export;
    try (Lease session = quorate.session("sessions/", Duration.ofMinutes(1))) {
      keys.withLease(session).put("r/bound", new byte[1]);
      export = run(new byte[0], "export", "r/");
    }
    assertThat(export.err()).contains("left out 1 bound to a lease", "left out 1 of kind queue");
    assertThat(export.succeeded()).hasLineCount(5).doesNotContain("\u009b");
    quorate.catalog().deletePrefix("r/", count -> {});

    assertThat(run(export.bytes().toByteArray(), "import").succeeded()).isEqualTo("5");

    assertThat(keys.get(odd).orElseThrow().value()).isEqualTo(binary);
    assertThat(keys.get("r/empty").orElseThrow().expiresAt()).isEqualTo(expiry);
    assertThat(quorate.counter("r/counter").get()).isEqualTo(Long.MIN_VALUE);
    assertThat(quorate.object("r/object", 0L, Codecs.longs()).read()).isEqualTo(-1L);
    assertThat(run(new byte[0], "export", "r/").bytes()).isEqualTo(export.bytes());
  }

  @Test
  void readsEtcdAndConsul() {
    importText(
            """
            {"header":{"revision":4},"kvs":[{"key":"ZS9h","mod_revision":2,"value":"b25l"},
            {"key":"ZS9i","mod_revision":3},{"key":"ZS9j","mod_revision":4,"lease":7}],"count":3}
            {"header":{"revision":4}}
            [{"key": "e/d", "flags": 0, "value": "dHdv"}]
            """)
        .failedWith(0, "left out 1 bound to a lease");
    assertThat(keys.list("e/").map(KeyValue.Entry::key)).containsExactly("e/a", "e/b", "e/d");
    assertThat(List.of(stored("e/a"), stored("e/b"), stored("e/d")))
        .containsExactly("one", "", "two");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void readsFilesAsPeopleSaveThem(String encoding) throws IOException {
    String part =
        "\ufeff\r\n{\r\n  \"key\": \"%s\",\r\n  \"value\": \"é\ufeff😀\"\r\n}\r\n\r\n"
            .formatted(encoding);
    byte[] joined = (part + part).getBytes(Charset.forName(encoding));
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream gzip = new GZIPOutputStream(packed)) {
      gzip.write(joined);
    }
    for (byte[] file : List.of(joined, packed.toByteArray())) {
      assertThat(run(file, "import").succeeded()).isEqualTo("2");
      assertThat(stored(encoding)).isEqualTo("é\ufeff😀");
      keys.delete(encoding);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          key=value                                    | not JSON
          {"key":"x","value":"v"                       | not JSON
          {"key":"x"}                                  | "value" is missing
          {"key":"x","value":{}}                       | must be a string
          {"key":"x","value":"v","ttl":"1s"}           | "ttl" is unknown
          {"key":"x","value":"v","value":"w"}          | given twice
          {"key":"x","value":"v","value_base64":"dw=="}| differ
          {"key":"x","value_base64":"!"}               | not base64
          {"key":"x","value":"é"}                      | save the file as UTF-8
          {"key":"x","kind":"lock","value":""}         | "kind" must be
          {"key":"x","kind":"counter","value":1.5}     | whole number
          {"key":"x","value":"","expires_at":"soon"}   | must be a time
          {"key":"\\u0000quorate/members","value":""}  | reserved
          {"kvs":[{"key":"/w=="}]}                     | not UTF-8
          [{"key":"x","value":"dHdv"}]                 | text or base64
          """)
  void badEntryIsNamedAndEndsTheImport(String entry, String cause) {
    keys.delete("before");
    String text = line("before", 1) + "\n" + entry + "\n" + line("after", 1);
    CommandRun run = run(text.getBytes(StandardCharsets.ISO_8859_1), "import");
    run.failedWith(2, cause);
    assertThat(run.err()).contains("line 3, entry 2", "written before it: 1");
    assertThat(stored("before")).isEqualTo("1");
    assertThat(keys.get("x")).isEmpty();
    assertThat(keys.get("after")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"2099-01-31 12:00:00Z", "2099-01-31T13:30:00+0130", "2099-01-31T10:00-02:00"})
  void expiryMayBeSpelledInSeveralWays(String time) {
    importText("{\"key\":\"t\",\"value\":\"\",\"expires_at\":\"" + time + "\"}").succeeded();
    assertThat(keys.get("t").orElseThrow().expiresAt())
        .contains(Instant.parse("2099-01-31T12:00:00Z"));
  }

  @Test
  void refusedWriteIsNamed() {
    quorate.counter("taken").add(1);
    importText(line("free", 1) + line("taken", 1) + "nonsense")
        .failedWith(2, "line 2, entry 2: \"taken\"");
    assertThat(quorate.counter("taken").get()).isEqualTo(1);
  }

  @Test
  void lastOfSeveralEntriesWins() {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < 1200; i++) {
      text.append(line(i % 100 < 2 ? "again" : "many/" + i, i));
    }
    text.append("{\"key\":\"again\",\"value\":\"\",\"expires_at\":\"2001-01-01T00:00:00Z\"}");
    CommandRun run = importText(text.toString());
    assertThat(run.succeeded()).isEqualTo("1200");
    assertThat(run.err()).contains("left out 1 whose time had run out");
    assertThat(stored("again")).isEqualTo("1101");
    assertThat(run(new byte[0], "export", "many/").succeeded()).hasLineCount(1176);
  }

  private static String line(String key, int value) {
    return "{\"key\":\"" + key + "\",\"value\":\"" + value + "\"}\n";
  }

  private String stored(String key) {
    return new String(keys.get(key).orElseThrow().value(), UTF_8);
  }

  private CommandRun importText(String text) {
    return run(text.getBytes(UTF_8), "import");
  }

  private CommandRun run(byte[] input, String... args) {
    return CommandRun.of(CommandRun.environmentFor(cluster), input, args);
  }
}
