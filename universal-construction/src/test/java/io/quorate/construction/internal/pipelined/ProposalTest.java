package io.quorate.construction.internal.pipelined;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StateHeader;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ProposalTest {
  @Property(seed = "1", tries = 20)
  void receiptsStayBoundedAndNoneAboveTheHorizonIsMissing(@ForAll long seed) {
    Random random = new Random(seed);
    int participants = 1 + random.nextInt(4000);
    int pace = 1 + random.nextInt(100_000);
    Map<Long, Long> latest = new HashMap<>();
    Proposal proposal = Proposal.origin(0);
    for (int serial = 1; serial < 3000; serial++) {
      long participant = random.nextInt(participants);
      long version = proposal.state().version() + 1 + random.nextInt(pace);
      proposal =
          proposal.next(new Ticket(serial, participant, serial), ObjectState.absent(version));
      latest.put(participant, version);
    }

    Receipts receipts = proposal.receipts();
    long oldest = proposal.state().version() - Receipts.MAX_AGE_MICROS;
    latest.values().removeIf(version -> version <= receipts.horizon());
    assertThat(receipts.recent())
        .hasSizeLessThanOrEqualTo(Receipts.MAX_COUNT)
        .allMatch(r -> r.version() >= oldest);
    assertThat(
            receipts.recent().stream()
                .collect(Collectors.toMap(Receipt::participant, Receipt::version)))
        .isEqualTo(latest);
  }

  @Test
  void largestProposalFitsACellAndComesBack() {
    Proposal proposal = Proposal.origin(0);
    for (int i = 1; i <= 2 * Receipts.MAX_COUNT; i++) {
      proposal = proposal.next(new Ticket(i, -i, i), ObjectState.absent(i));
    }
    ObjectState largest =
        new ObjectState("é".repeat(127) + "t", new byte[Limits.MAX_VALUE_BYTES], 5000);
    proposal = proposal.next(new Ticket(5000, 1, 1), largest);

    Cell cell = proposal.toCell();
    assertThat(cell.value().length).isLessThanOrEqualTo(Limits.MAX_CELL_BYTES);
    assertThat(Proposal.of(cell).receipts()).isEqualTo(proposal.receipts());
    assertThat(Proposal.of(cell).state().isSameAs(largest)).isTrue();
  }

  @Test
  void proposalThatChangesNothingKeepsTheReceipts() {
    Proposal changed = Proposal.origin(0).next(new Ticket(1, 7, 1), ObjectState.absent(10));
    assertThat(changed.repeated(new Ticket(2, 7, 2)).receipts()).isEqualTo(changed.receipts());
  }

  @Test
  void proposalInWhichTheFirstReleaseNamesAnHeirReadsLikeAnyOther() {
    Proposal written = Proposal.origin(0).next(new Ticket(1, 7, 1), ObjectState.absent(10));
    Cell cell = written.toCell();
    cell.value()[StateHeader.encode(written.state()).length] = 42;
    assertThat(Proposal.of(cell).receipts()).isEqualTo(written.receipts());
    assertThat(Proposal.of(cell).state().isSameAs(written.state())).isTrue();
  }

  @Test
  void truncatedOrNewerBytesAreNoProposal() {
    Cell cell = Proposal.origin(0).next(new Ticket(1, 7, 1), ObjectState.absent(10)).toCell();
    for (int length = 0; length < cell.value().length; length++) {
      assertThat(Proposal.of(new Cell(cell.stamp(), Arrays.copyOf(cell.value(), length)))).isNull();
    }
    cell.value()[0]++;
    assertThat(Proposal.of(cell)).isNull();
  }
}
