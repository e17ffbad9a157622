package io.quorate.construction.internal.local;

import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.explorer.ExploredProcess;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * One explored process's view of a counter's cells and commit marks. The explorer stores plain
 * values, while tickets have an identity, so each is translated on its way in and out.
 */
final class ExploredCells {
  private record TicketValue(long round, int process, int losses) {}

  private record StampValue(TicketValue ticket, long lap) {}

  private record ProposalValue(StampValue stamp, int state, List<StampValue> receipts) {}

  private final ExploredProcess self;
  private final Map<TicketValue, LocalTicket> tickets = new HashMap<>();
  private final Map<ProposalValue, LocalProposal<Integer>> proposals = new HashMap<>();

  private ExploredCells(ExploredProcess self) {
    this.self = self;
  }

  static LocalCells<Integer> of(ExploredProcess self) {
    return new ExploredCells(self).cells();
  }

  private LocalCells<Integer> cells() {
    TicketValue origin = new TicketValue(0, -1, 0);
    ProposalValue zero = new ProposalValue(new StampValue(origin, 0), 0, List.of());
    return new LocalCells<>(
        cell("race", origin, ExploredCells::valueOf, this::ticket),
        cell("proposal", zero, p -> valueOf(p), this::proposal));
  }

  private <T extends Stamped<T>, V> MaxRegister<T> cell(
      String name, V initial, Function<T, V> store, Function<V, T> load) {
    return new MaxRegister<>() {
      @Override
      public T read() {
        return load.apply(self.register(name, initial, RegisterCodecs.localOnly()).read());
      }

      @Override
      public void write(T value) {
        // The poll forgets the old value, which a writer does not learn.
        self.poll(
            () -> {
              self.getAndUpdate(
                  name, initial, old -> value.isAbove(load.apply(old)) ? store.apply(value) : old);
              return Optional.of(true);
            });
      }
    };
  }

  private static TicketValue valueOf(LocalTicket ticket) {
    return ((ExploredTicket) ticket).value;
  }

  private static StampValue valueOf(LocalReceipt receipt) {
    return new StampValue(valueOf(receipt.ticket()), receipt.lap());
  }

  private static ProposalValue valueOf(LocalProposal<Integer> proposal) {
    List<StampValue> receipts = proposal.receipts().stream().map(r -> valueOf(r)).toList();
    return new ProposalValue(valueOf(proposal.receipt()), proposal.state(), receipts);
  }

  private LocalTicket ticket(TicketValue value) {
    return tickets.computeIfAbsent(value, foreign -> new ExploredTicket(null, foreign));
  }

  private LocalProposal<Integer> proposal(ProposalValue value) {
    return proposals.computeIfAbsent(
        value,
        unseen ->
            new LocalProposal<>(
                ticket(value.stamp().ticket()),
                value.stamp().lap(),
                value.state(),
                value.receipts().stream()
                    .map(r -> new LocalReceipt(ticket(r.ticket()), r.lap()))
                    .toList()));
  }

  private final class ExploredTicket extends LocalTicket {
    private final TicketValue value;

    ExploredTicket(Thread owner, TicketValue value) {
      super(owner, value.round(), value.losses(), 0);
      this.value = value;
    }

    @Override
    LocalTicket next(Thread owner, int losses, boolean contended) {
      TicketValue next = new TicketValue(value.round() + 1, self.id(), losses);
      return tickets.computeIfAbsent(next, own -> new ExploredTicket(owner, own));
    }

    @Override
    void markCommitted(long lap) {
      mark().write(lap);
    }

    @Override
    boolean isMarkedCommitted(long lap) {
      return mark().read() >= lap;
    }

    private Register<Long> mark() {
      return self.register(
          "mark/" + value.round() + "/" + value.process(), 0L, RegisterCodecs.LONG);
    }
  }
}
