package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs bin/quorate with a Java that shows its options, and starts a real JVM with them. */
class LauncherTest {
  private static final String JAVA =
      """
      #!/bin/sh
      options=''
      for word; do
        [ "$word" = -cp ] && break
        options="$options $word"
      done
      echo "$options" >&2
      exec "$REAL_JAVA" $options -version
      """;

  @TempDir Path home;

  @BeforeEach
  void install() throws IOException {
    Files.createDirectories(home.resolve("bin"));
    Files.copy(Path.of("../bin/quorate"), home.resolve("bin/quorate"));
    Files.createFile(Files.createDirectory(home.resolve("lib")).resolve("quorate-cli.jar"));
    assertThat(Files.writeString(home.resolve("bin/java"), JAVA).toFile().setExecutable(true))
        .isTrue();
    Files.writeString(home.resolve("g1"), "-XX:+UseG1GC\n");
    Files.writeString(home.resolve("heap"), "-Xmx64m\n");
  }

  @ParameterizedTest
  @CsvSource({
    "QUORATE_JAVA_OPTS,-Xmx64m -XX:+UseG1GC",
    "QUORATE_JAVA_OPTS,@g1",
    "JAVA_TOOL_OPTIONS,\"-XX:+UseG1GC\"",
    "JAVA_TOOL_OPTIONS,-XX:VMOptionsFile=g1",
    "JDK_JAVA_OPTIONS,-XX:+UseG1GC",
    "_JAVA_OPTIONS,-XX:+UseG1GC"
  })
  void usersCollectorIsTheOnlyOne(String variable, String options) throws Exception {
    for (String command : List.of("get", "node")) {
      assertThat(launch(variable, options, command)).doesNotContain("SerialGC", "ParallelGC");
    }
    if (!variable.startsWith("QUORATE")) {
      assertThat(CollectorChoice.isMade(Map.of(variable, options), List.of())).isTrue();
    }
  }

  @Test
  void otherOptionsLeaveOurCollector() throws Exception {
    String options = "-XX:+UseCompressedOops -XX:+DisableExplicitGC";
    assertThat(launch("QUORATE_JAVA_OPTS", options + " @heap", "get")).contains("+UseSerialGC");
    assertThat(launch("QUORATE_JAVA_OPTS", options + " @heap", "node")).contains("+UseParallelGC");
    assertThat(CollectorChoice.isMade(Map.of("JAVA_TOOL_OPTIONS", options), List.of())).isFalse();
  }

  @Test
  void jvmKeepsOffAClientsStandardOutput() throws Exception {
    launch("QUORATE_JAVA_OPTS", "-Xlog:gc -XX:+PrintCommandLineFlags -Xlog:gc:file=log", "backup");
    assertThat(home.resolve("out")).isEmptyFile();
    assertThat(home.resolve("log")).content().contains("Using Serial");
  }

  @Test
  void commandIsFoundBehindSharedFlags() throws Exception {
    assertThat(launch("QUORATE_JAVA_OPTS", "", "--insecure node")).contains("+UseParallelGC");
    assertThat(launch("QUORATE_JAVA_OPTS", "", "--endpoints node get")).contains("+UseSerialGC");
  }

  /** Returns the standard error of a launch that must have succeeded. */
  private String launch(String variable, String options, String command) throws Exception {
    ProcessBuilder builder =
        new ProcessBuilder(("sh bin/quorate " + command).split(" "))
            .directory(home.toFile())
            .redirectOutput(home.resolve("out").toFile());
    Map<String, String> environment = builder.environment();
    environment.keySet().retainAll(List.of("PATH"));
    environment.put("JAVA_HOME", home.toString());
    environment.put("REAL_JAVA", System.getProperty("java.home") + "/bin/java");
    environment.put("QUORATE_CACHE_DIR", "");
    environment.put(variable, options);
    Process process = builder.start();
    String errors = new String(process.getErrorStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(errors).isZero();
    return errors;
  }
}
