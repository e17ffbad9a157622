package io.quorate.cassandra.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;

/** One Cassandra server in a child JVM. It listens on one loopback address, and has no JMX. */
public final class CassandraNode {
  private static final Duration TIMEOUT = Duration.ofMinutes(5);
  private static final String READY = "Startup complete";
  private static final List<String> OPENED =
      List.of(
          "java.base/java.io",
          "java.base/java.lang",
          "java.base/java.lang.reflect",
          "java.base/java.math",
          "java.base/java.net",
          "java.base/java.nio",
          "java.base/java.util",
          "java.base/java.util.concurrent",
          "java.base/java.util.concurrent.atomic",
          "java.base/jdk.internal.loader",
          "java.base/jdk.internal.misc",
          "java.base/jdk.internal.ref",
          "java.base/jdk.internal.reflect",
          "java.base/sun.nio.ch",
          "java.management/com.sun.jmx.mbeanserver",
          "jdk.management/com.sun.management.internal");
  private static final String LOGGING =
      """
      <configuration>
        <appender name="out" class="ch.qos.logback.core.ConsoleAppender">
          <encoder><pattern>%d %level %logger{0} %msg%n</pattern></encoder>
        </appender>
        <logger name="org.apache.cassandra.service.CassandraDaemon" level="INFO"/>
        <root level="WARN"><appender-ref ref="out"/></root>
      </configuration>
      """;

  private final Path home;
  private final InetSocketAddress address;
  private final String dataCentre;
  private final Map<String, Object> settings;
  private final List<String> jvmOptions;
  private Process process;

  CassandraNode(
      Path home,
      InetSocketAddress address,
      String dataCentre,
      Map<String, Object> settings,
      List<String> jvmOptions) {
    this.home = home;
    this.address = address;
    this.dataCentre = dataCentre;
    this.settings = new TreeMap<>(settings);
    this.jvmOptions = jvmOptions;
  }

  public InetSocketAddress address() {
    return address;
  }

  /** Changes a line of cassandra.yaml for the next start. */
  public void set(String key, Object value) {
    settings.put(key, value);
  }

  public void start() {
    launch();
    awaitReady();
  }

  /** Ends the process with SIGKILL. */
  public void kill() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  /** Moves the keyspace's memtables to SSTables. */
  public void flush(String keyspace) throws IOException {
    long before = logged(NodeMain.FLUSHED);
    process.getOutputStream().write((keyspace + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
    awaitLog(NodeMain.FLUSHED, before);
  }

  public Duration cpuTime() {
    return process.info().totalCpuDuration().orElseThrow();
  }

  void launch() {
    try {
      Files.createDirectories(home.resolve("triggers"));
      Files.write(
          home.resolve("cassandra.yaml"),
          settings.entrySet().stream()
              .map(line -> line.getKey() + ": " + line.getValue())
              .toList());
      Files.writeString(home.resolve("rackdc.properties"), "dc=" + dataCentre + "\nrack=rack\n");
      Files.writeString(home.resolve("logback.xml"), LOGGING);
      process =
          new ProcessBuilder(command())
              .directory(home.toFile())
              .redirectErrorStream(true)
              .redirectOutput(home.resolve("log").toFile())
              .start();
    } catch (IOException | URISyntaxException e) {
      throw new IllegalStateException("cannot start Cassandra", e);
    }
  }

  void awaitReady() {
    awaitLog(READY, 0);
  }

  private List<String> command() throws IOException, URISyntaxException {
    Path jars = Path.of(System.getProperty("cassandra.jars", "target/server")).toAbsolutePath();
    Path agent = jars.resolve("jamm-0.4.0.jar");
    if (!Files.exists(agent)) {
      throw new IOException("no server in " + jars + "; Maven's profile cassandra puts it there");
    }
    Path main = Path.of(NodeMain.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(jvmOptions);
    OPENED.forEach(opened -> command.add("--add-opens=" + opened + "=ALL-UNNAMED"));
    command.addAll(
        List.of(
            "-javaagent:" + agent,
            "-Dcassandra-foreground=yes",
            "-Dcassandra.config=" + home.resolve("cassandra.yaml").toUri(),
            "-Dcassandra-rackdc.properties=" + home.resolve("rackdc.properties").toUri(),
            "-Dlogback.configurationFile=" + home.resolve("logback.xml"),
            "-Dcassandra.storagedir=" + home,
            "-Dcassandra.triggers_dir=" + home.resolve("triggers"),
            "-Dcassandra.ring_delay_ms=5000",
            "-Dcassandra.allow_unsafe_join=true", // Or a node gives up if the seed starts late.
            "-Dcassandra.skip_wait_for_gossip_to_settle=0",
            "-Dcassandra.superuser_setup_delay_ms=0",
            "-cp",
            jars.resolve("*") + File.pathSeparator + main,
            NodeMain.class.getName()));
    return command;
  }

  private void awaitLog(String text, long timesBefore) {
    long end = System.nanoTime() + TIMEOUT.toNanos();
    while (logged(text) == timesBefore) {
      if (!process.isAlive() || System.nanoTime() - end > 0) {
        List<String> log = log();
        throw new IllegalStateException(
            "%s did not log \"%s\":%n%s"
                .formatted(
                    address,
                    text,
                    String.join("\n", log.subList(Math.max(0, log.size() - 20), log.size()))));
      }
      LockSupport.parkNanos(MILLISECONDS.toNanos(100));
    }
  }

  private long logged(String text) {
    return log().stream().filter(line -> line.contains(text)).count();
  }

  private List<String> log() {
    try {
      return new String(Files.readAllBytes(home.resolve("log")), UTF_8).lines().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
