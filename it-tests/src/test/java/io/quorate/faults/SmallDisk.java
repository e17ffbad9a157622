package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.bench.process.ChildProcess;
import io.quorate.cli.Main;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The disk of one node, which the test can fill up. */
interface SmallDisk {
  /** Fills the disk, except for the space that the node has reserved already. */
  void fill() throws IOException;

  void makeRoom() throws IOException;

  /** The operating system's message for a write to this disk when it is full. */
  String error();

  /**
   * How to give a node such a disk.
   *
   * @param wrapper what goes before the node's command line
   */
  record Plan(List<String> wrapper, Path data) {
    SmallDisk of(ChildProcess node) {
      long pid = node.process().pid();
      return wrapper.isEmpty()
          ? new SizeLimit(pid)
          : new Mount(Path.of("/proc/" + pid + "/root" + data, "filler"));
    }
  }

  static SmallDisk startNode(NodeProcesses processes, int node) throws IOException {
    Plan plan = planFor(processes.nodes.data(node));
    processes.nodes.start(
        node, NodeProcesses.concat(plan.wrapper(), NodeProcesses.java(Main.class)));
    return plan.of(processes.nodes.child(node));
  }

  /**
   * Gives the node a small file system of its own. Where mounting is not allowed, or with {@code
   * -Dfaults.mount=false}, a limit on the size of its files is used instead.
   */
  static Plan planFor(Path data) throws IOException {
    Files.createDirectories(data);
    if (!"false".equals(System.getProperty("faults.mount"))
        && Prerequisites.runs(mounted(data, List.of("true")).toArray(String[]::new))) {
      return new Plan(mounted(data, List.of()), data);
    }
    Prerequisites.require(
        Prerequisites.runs("prlimit", "--version"),
        "a full disk needs unshare or prlimit, from util-linux");
    return new Plan(List.of(), data);
  }

  /** The mount is in a namespace of the process's own, and ends with it. */
  private static List<String> mounted(Path directory, List<String> command) {
    String script = "mount -t tmpfs -o size=192m tmpfs \"$0\" && exec \"$@\"";
    return NodeProcesses.concat(
        List.of("unshare", "--map-root-user", "--mount", "sh", "-c", script, directory.toString()),
        command);
  }

  record Mount(Path filler) implements SmallDisk {
    @Override
    public void fill() throws IOException {
      assertThat(filler.toFile().getParentFile().getTotalSpace())
          .as("the size of the mount")
          .isEqualTo(192 << 20);
      try (OutputStream out = Files.newOutputStream(filler)) {
        assertThatThrownBy(
                () -> {
                  for (int mib = 0; mib <= 192; mib++) {
                    out.write(new byte[1 << 20]);
                  }
                })
            .isInstanceOf(IOException.class);
      }
    }

    @Override
    public void makeRoom() throws IOException {
      Files.delete(filler);
    }

    @Override
    public String error() {
      return "No space left on device";
    }
  }

  record SizeLimit(long pid) implements SmallDisk {
    @Override
    public void fill() {
      limitTo("4000000");
    }

    @Override
    public void makeRoom() {
      limitTo("unlimited");
    }

    @Override
    public String error() {
      return "File too large";
    }

    private void limitTo(String bytes) {
      assertThat(
              Prerequisites.runs("prlimit", "--pid", Long.toString(pid), "--fsize=" + bytes + ":"))
          .isTrue();
    }
  }
}
