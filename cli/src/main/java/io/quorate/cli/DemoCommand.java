package io.quorate.cli;

import io.quorate.bench.process.ChildProcess;
import io.quorate.bench.process.ProcessCluster;
import io.quorate.server.internal.storage.Directories;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;

/** Runs three node processes under load, kills one, and audits the result. */
@Command(
    name = "demo",
    description = "A short tour: share an object, kill a node, and check the result.",
    footer = {"%nExample:", "  quorate demo"})
final class DemoCommand extends Subcommand {
  private static final int CLIENTS = 4;
  private static final Duration WARM_UP = Duration.ofSeconds(4);
  private static final Duration PHASE = Duration.ofSeconds(3);
  private static final List<String> NODE_JVM = List.of("-Xmx256m", "-XX:TieredStopAtLevel=1");

  @Override
  public Integer call() throws IOException, InterruptedException {
    Path directory = Files.createTempDirectory("quorate-demo-");
    ProcessCluster cluster =
        new ProcessCluster(ChildProcess.java(jvmOptions(), Main.class.getName()), directory, 3);
    Thread cleanUp =
        new Thread(
            () -> {
              cluster.close();
              Directories.delete(directory);
            });
    Runtime.getRuntime().addShutdownHook(cleanUp);
    try {
      return tour(cluster) ? ExitStatus.DONE : ExitStatus.NO;
    } finally {
      if (Runtime.getRuntime().removeShutdownHook(cleanUp)) {
        cleanUp.start();
        cleanUp.join();
        print("Stopped the nodes, and deleted their data.");
      }
    }
  }

  private List<String> jvmOptions() {
    List<String> options = new ArrayList<>(NODE_JVM);
    if (!CollectorChoice.isMade(terminal().environment(), options)) {
      options.add("-XX:+UseSerialGC");
    }
    return options;
  }

  private boolean tour(ProcessCluster cluster) throws InterruptedException {
    print("Starting three node processes. They hold registers, and none is a leader.");
    cluster.startAll();
    print("  " + cluster.endpoints());
    print("");
    print(CLIENTS + " clients now draw numbers from one dispenser, a Java record that the nodes");
    print("have never heard of:");
    print("  dispenser.invoke(d -> Transition.to(new Dispenser(d.next() + 1), d.next()))");
    print("");
    DemoLoad load = new DemoLoad(cluster.endpoints(), CLIENTS);
    try (load) {
      load.measure(WARM_UP, () -> {});
      print("  three nodes up    " + load.measure(PHASE, () -> {}));
      int victim = new SecureRandom().nextInt(cluster.size());
      DemoLoad.Phase killed = load.measure(PHASE, () -> cluster.kill(victim));
      print("  kill -9 " + cluster.id(victim) + "        " + killed);
    }
    DemoLoad.Audit audit = load.audit();
    print("");
    print(
        "The clients drew %,d numbers, and the dispenser has counted %,d."
            .formatted(audit.drawn(), audit.counted()));
    print(
        "Failed calls: %d. Lost updates: %d. Doubled updates: %d."
            .formatted(audit.failed(), audit.lost(), audit.doubled()));
    return audit.isClean();
  }

  private void print(String line) {
    terminal().out().println(line);
  }
}
