package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The part of docs/operations.md that CI runs every time. {@link OperationsTest} has all of it. */
@Tag("slow")
class GrowthTest {
  @Test
  void everySectionWithCommandsIsAProcedure() {
    assertThat(Procedure.blocksOnPage().keySet())
        .containsExactlyElementsOf(Stream.of(Procedure.values()).map(Procedure::name).toList());
  }

  @Test
  void oneNodeGrowsToFiveAndShrinksBackWithoutAFailedCall() throws IOException {
    try (OperatorShell shell = new OperatorShell("growth")) {
      growAndShrink(shell);
    }
  }

  static void growAndShrink(OperatorShell shell) throws IOException {
    ProcedureRunner growing = new ProcedureRunner(Procedure.GROW, shell);
    growing.run("node --id n1");
    try (BackgroundClients users = new BackgroundClients(shell)) {
      users.expectProgress();
      assertThat(growing.run("member add n2")).endsWith("n1=db1:7401,n2=db2:7401,n3=db3:7401\n");
      users.expectProgress();

      // A newcomer that finds no majority keeps the change open for as long as the test likes.
      shell.hosts.hide("n5", "db2", "db3");
      OperatorShell.Command adding = growing.start("member add n4");
      adding.awaitOutput("n4 is ready; n5 has fetched 0 cells");
      users.expectProgress();
      shell.hosts.reveal("n5");
      assertThat(adding.succeeded()).endsWith("n4=db4:7401,n5=db5:7401\n");
      growing.assertDone();
      Stream.of("n2", "n3", "n4", "n5").forEach(users::expectCopiedTo);
      users.expectProgress();

      ProcedureRunner shrinking = new ProcedureRunner(Procedure.SHRINK, shell);
      shrinking.run("member remove n4 n5");
      users.expectProgress();
      assertThat(shrinking.run("member remove n2 n3")).matches("n1 +db1:7401 +member\n");
      shrinking.assertDone();
      users.assertUnharmed();
      users.assertGatewayNeverFailed();
    }
  }
}
