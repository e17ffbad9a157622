package io.quorate.security;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.cli.internal.backup.Backup;
import io.quorate.client.Codecs;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.admin.AdminClient;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A backup leaves out an object that it cannot read, and copies other damage as it is. */
class UnreadableObjectBackupTest extends SecuredCluster {
  @Test
  void oneWriterCannotKeepTheOthersFromBeingBackedUp() throws Exception {
    admin.keyValue().put("mine/stuck", new byte[1]);
    admin.keyValue().put("theirs", new byte[1]);
    admin.classicObject("mine/classic", 0L, Codecs.longs()).invoke(n -> Transition.to(1L, n));
    AdminClient contents = ((QuorateClient) admin).admin();
    List<String> classicCells = contents.scan(CellKind.MEMORY, "").join().names();
    Cell garbage = new Cell(new Stamp(new Ticket(1, 1, 1), 1), new byte[] {42});
    Cell highest = Cell.race(new Ticket(Ticket.MAX_ROUND, -1, 1));
    for (var channel : channels) {
      try (RawReplica replica = new RawReplica(channel, TENANT)) {
        replica.perform("mine/garbage", new Step.Write(CellKind.PROPOSAL, garbage));
        for (String cell : classicCells) {
          replica.perform(
              cell, new Step.Write(CellKind.MEMORY, new Cell(highest.stamp(), garbage.value())));
        }
        replica.perform("mine/stuck", new Step.Write(CellKind.RACE, highest));
      }
    }
    List<String> warnings = new ArrayList<>();
    assertThat(
            Backup.write((QuorateClient) admin, OutputStream.nullOutputStream(), warnings::add)
                .entries())
        .isEqualTo(3 + classicCells.size());
    assertThat(warnings).singleElement().asString().contains(Backup.LEFT_OUT, "mine/garbage");
  }
}
