package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.bench.process.ChildProcess;
import io.quorate.cli.Main;
import io.quorate.server.internal.node.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A node whose temporary folder is mounted noexec, in a namespace of its own. */
@Tag("slow")
class NativeLibraryTest {
  @TempDir Path root;
  private Path temporary;

  @BeforeEach
  void requireMounts() throws IOException {
    temporary = Files.createDirectory(root.resolve("tmp"));
    Prerequisites.require(
        Prerequisites.runs(withNoexec(List.of("true")).toArray(String[]::new)),
        "a noexec mount needs unshare, and the right to use it");
  }

  @Test
  void nodeNamesTheMountAndTheRemedy() {
    assertRefusesToStart("", temporary + ": the folder is mounted noexec");
  }

  @Test
  void nodeNamesAFolderThatIsMissing() {
    assertRefusesToStart(root.resolve("missing").toString(), "missing: there is no such folder");
  }

  @Test
  void nodeLoadsTheLibraryFromTheChosenFolderAndLeavesNoCopy() throws IOException {
    Path chosen = Files.createDirectory(root.resolve("chosen"));
    try (ChildProcess node = start(chosen.toString())) {
      Await.until("it serves", () -> node.log().contains("is serving"));
      assertThat(chosen).isEmptyDirectory();
    }
  }

  private void assertRefusesToStart(String folder, String cause) {
    try (ChildProcess node = start(folder)) {
      assertThat(NodeProcesses.exitOf(node)).isEqualTo(2);
      assertThat(node.log()).contains(cause, "Set ROCKSDB_SHAREDLIB_DIR").doesNotContain("\tat ");
      assertThat(root.resolve("data")).doesNotExist();
    }
  }

  private ChildProcess start(String folder) {
    List<String> java =
        NodeProcesses.concat(
            List.of("env", "ROCKSDB_SHAREDLIB_DIR=" + folder),
            NodeProcesses.java(Main.class, "-Djava.io.tmpdir=" + temporary));
    List<String> arguments =
        List.of(
            "node",
            "--id=a",
            "--cluster=a=" + Ports.free(),
            "--data=" + root.resolve("data"),
            "--exit-with-stdin");
    return ChildProcess.start(
        withNoexec(NodeProcesses.concat(java, arguments)), root.resolve("log"));
  }

  private List<String> withNoexec(List<String> command) {
    String script = "mount -t tmpfs -o noexec tmpfs \"$0\" && exec \"$@\"";
    return NodeProcesses.concat(
        List.of("unshare", "--map-root-user", "--mount", "sh", "-c", script, temporary.toString()),
        command);
  }
}
