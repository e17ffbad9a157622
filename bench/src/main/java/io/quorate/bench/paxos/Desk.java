package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Answers;
import io.quorate.bench.paxos.wire.Result;
import io.quorate.bench.paxos.wire.Submission;
import io.quorate.construction.internal.cell.Loop;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** A member's clients. It tells them whether the member leads, and passes results on to them. */
final class Desk implements Machine.Audience {
  private static final int MAX_GUESTS = 4096;

  private final Loop loop;
  private final Learner learner;
  private final BiConsumer<Guest, Submission> submit;
  private final Set<Guest> guests = new LinkedHashSet<>();
  private final Map<Long, Guest> byClient = new HashMap<>();
  private long leading;

  Desk(Loop loop, Learner learner, BiConsumer<Guest, Submission> submit) {
    this.loop = loop;
    this.learner = learner;
    this.submit = submit;
  }

  Guest admit(Outlet<Answers> client, Consumer<String> hangUp) {
    Guest guest = new Guest(loop, this, learner, client, hangUp);
    guests.add(guest);
    if (guests.size() > MAX_GUESTS) {
      guest.hangUp("too many clients");
    }
    guest.onReady();
    return guest;
  }

  /** The ballot under which this member leads, or zero. */
  long leading() {
    return leading;
  }

  void announce(long ballot) {
    leading = ballot;
    guests.forEach(Guest::onReady);
  }

  void submit(Guest guest, Submission submission) {
    byClient.put(guest.client(), guest);
    submit.accept(guest, submission);
  }

  void dismiss(Guest guest) {
    guests.remove(guest);
    byClient.remove(guest.client(), guest);
  }

  @Override
  public void onResults(long client, List<Result> results) {
    Guest guest = byClient.get(client);
    if (guest != null) {
      guest.answer(results);
    }
  }
}
