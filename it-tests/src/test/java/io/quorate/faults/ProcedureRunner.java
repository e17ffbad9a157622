package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Runs the commands of one {@link Procedure} from the manual, a block at a time. */
final class ProcedureRunner {
  private final OperatorShell shell;
  private final Deque<String> blocks;

  ProcedureRunner(Procedure procedure, OperatorShell shell) {
    this.shell = shell;
    this.blocks = new ArrayDeque<>(procedure.blocks());
  }

  void assertDone() {
    assertThat(blocks).as("commands on the page that were not run").isEmpty();
  }

  /** Runs the next block, which has these words in it, and returns its last command's output. */
  String run(String words) {
    return start(words).succeeded();
  }

  /** Like {@link #run}, but leaves the last command running. */
  OperatorShell.Command start(String words) {
    assertThat(blocks.peek()).as("the page's next block").contains(words);
    List<String> lines = blocks.remove().lines().filter(line -> !line.isBlank()).toList();
    lines.subList(0, lines.size() - 1).forEach(line -> shell.run(line).succeeded());
    return shell.run(lines.get(lines.size() - 1));
  }
}
