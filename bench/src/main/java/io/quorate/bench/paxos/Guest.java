package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Answers;
import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Result;
import io.quorate.bench.paxos.wire.Submission;
import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Loop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/** A member's end of one client's stream. What it cannot hold, it drops by hanging up. */
final class Guest implements Inlet<Submission> {
  /** A client's window, and as much again for calls that it has given up or sent twice. */
  private static final int MAX_BACKLOG = 2 * Sessions.WINDOW;

  private final Desk desk;
  private final Learner learner;
  private final Outlet<Answers> outlet;
  private final Consumer<String> hangUp;
  private final Soon flush;
  private final Deque<Result> results = new ArrayDeque<>();

  /** Looked up only as they leave, which holds no values here. A later state is as good. */
  private final Deque<Command> reads = new ArrayDeque<>();

  private long client;
  private long announced = -1;
  private boolean gone;

  Guest(Loop loop, Desk desk, Learner learner, Outlet<Answers> outlet, Consumer<String> hangUp) {
    this.desk = desk;
    this.learner = learner;
    this.outlet = outlet;
    this.hangUp = hangUp;
    this.flush = new Soon(loop, this::flush);
  }

  long client() {
    return client;
  }

  @Override
  public void onMessage(Submission submission) {
    if (gone) {
      return;
    }
    try {
      Submissions.check(submission, client);
    } catch (IllegalArgumentException e) {
      hangUp(String.valueOf(e.getMessage()));
      return;
    }
    client = submission.getWrites().getClient();
    desk.submit(this, submission);
  }

  @Override
  public void onReady() {
    flush.request();
  }

  @Override
  public void onBroken() {
    gone = true;
    desk.dismiss(this);
  }

  void answer(List<Result> more) {
    hold(results, more);
  }

  void answerReads(List<Command> confirmed) {
    hold(reads, confirmed);
  }

  void hangUp(String why) {
    onBroken();
    hangUp.accept(why);
  }

  private <T> void hold(Deque<T> queue, List<T> more) {
    if (gone) {
      return;
    }
    queue.addAll(more);
    flush.request();
    if (results.size() + reads.size() > MAX_BACKLOG) {
      hangUp("the client does not take its answers");
    }
  }

  private void flush() {
    while (!gone && (hasAnswers() || announced != desk.leading()) && outlet.isReady()) {
      announced = desk.leading();
      Answers.Builder answers =
          Answers.newBuilder().setLeading(announced).setChosen(learner.applied());
      for (long bytes = 0; hasAnswers() && bytes < Wire.TARGET_MESSAGE_BYTES; ) {
        Result result = results.isEmpty() ? learner.read(reads.remove()) : results.remove();
        answers.addResults(result);
        bytes += result.getSerializedSize();
      }
      outlet.send(answers.build());
    }
  }

  private boolean hasAnswers() {
    return !results.isEmpty() || !reads.isEmpty();
  }
}
