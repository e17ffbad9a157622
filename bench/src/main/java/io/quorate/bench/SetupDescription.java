package io.quorate.bench;

import com.sun.management.OperatingSystemMXBean;
import io.quorate.bench.workload.TrackedKeys;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Describes the command, the settings and the machine, so that a reader can repeat or judge a run.
 */
final class SetupDescription {
  private SetupDescription() {}

  static Map<String, String> describe(BenchmarkOptions options) throws IOException {
    OperatingSystemMXBean os = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    Map<String, String> setup = new LinkedHashMap<>();
    setup.put("command", options.command());
    setup.put("started", Instant.now().truncatedTo(ChronoUnit.SECONDS).toString());
    setup.put(
        "keys", options.sizes().keys() + ", with values of " + TrackedKeys.VALUE_BYTES + " bytes");
    setup.put("in flight", Integer.toString(options.sizes().inFlight()));
    setup.put(
        "repeats",
        options.timing().repeats() + " of " + options.timing().phase().toMillis() + " ms");
    if (options.endpoints().isEmpty()) {
      setup.put("link delay", options.environment().delay().toMillis() + " ms each way");
      setup.put("node JVM options", String.join(" ", options.environment().jvmOptions()));
      setup.put("file system", Files.getFileStore(options.out()).type());
    }
    setup.put("processor", os.getAvailableProcessors() + " cores of " + processor(os.getArch()));
    setup.put("memory", (os.getTotalMemorySize() >> 20) + " MiB");
    setup.put("load average before", String.format(Locale.ROOT, "%.2f", os.getSystemLoadAverage()));
    setup.put("system", os.getName() + " " + os.getVersion());
    setup.put("Java", System.getProperty("java.vm.name") + " " + Runtime.version());
    return setup;
  }

  private static String processor(String otherwise) {
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
      return lines
          .filter(line -> line.startsWith("model name"))
          .map(line -> line.substring(line.indexOf(':') + 1).strip())
          .findFirst()
          .orElse(otherwise);
    } catch (IOException notLinux) {
      return otherwise;
    }
  }
}
