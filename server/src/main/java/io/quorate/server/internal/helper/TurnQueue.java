package io.quorate.server.internal.helper;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.help.CallId;
import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.RemoteCommand;
import io.quorate.construction.internal.object.ReplaceState;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Serves the turns and the commands on one object in order of arrival. It exists only while some
 * caller has a turn.
 *
 * <p>A turn holds back all other changes that come through this helper, but safety does not rest on
 * it. The helper's participant applies a holder's new state only to the very state that the holder
 * was given, so a turn that ends early, or that an outsider ignores, costs a retry and nothing
 * else.
 */
final class TurnQueue {
  /** A turn ends after this long even if nobody else waits. */
  private static final long MAX_TURN_NANOS = SECONDS.toNanos(60);

  private static final class Turn {
    final HelpJob job;
    final HelpRequest.Turn request;

    /** Null until it has been granted. */
    @Nullable ObjectState state;

    /** The read of its state, and then its timer. */
    Cancellable awaited = Cancellable.NOTHING;

    /** Whether its state is what the previous holder sent, which may never be committed. */
    boolean chained;

    /** Whether an earlier link of that chain has failed, so that this one will. */
    boolean doomed;

    boolean overdue;

    Turn(HelpJob job, HelpRequest.Turn request) {
      this.job = job;
      this.request = request;
    }
  }

  private final EventLoop loop;
  private final HelpAdmission admission;
  private final Turns turns;
  private final String name;
  private final Set<HelpJob> waiting = new LinkedHashSet<>();

  /** Invariant: between calls it is null only once the queue is empty and has been given up. */
  private @Nullable Turn current;

  TurnQueue(EventLoop loop, HelpAdmission admission, Turns turns, String name) {
    this.loop = loop;
    this.admission = admission;
    this.turns = turns;
    this.name = name;
  }

  /** Adds a request for a turn, or commands that have to wait for the turns before them. */
  void add(HelpJob job) {
    waiting.add(job);
    job.onCancel(() -> waiting.remove(job));
    if (current == null || current.overdue) {
      advance(null);
    }
  }

  /** Takes the request that ends a turn. Returns false if that turn is not the present one. */
  boolean end(HelpJob job, HelpRequest.Apply request) {
    Turn turn = current;
    if (turn == null
        || turn.state == null
        || !turn.request.id().equals(new CallId(request.id().caller(), request.turn()))) {
      return false;
    }
    HelpJob submitted = new HelpJob(request, job.commands(), answer -> onEnded(turn, job, answer));
    job.onCancel(submitted);
    admission.submit(submitted, turn.state);
    // The next holder need not wait for the commit, since it is known what that will leave.
    advance(turn.doomed || turns.hasRival(name) ? null : stateAfter(turn.state, job.commands()));
    return true;
  }

  private static @Nullable ObjectState stateAfter(
      ObjectState before, List<RemoteCommand<?>> commands) {
    if (commands.isEmpty()) {
      return before;
    }
    return commands.size() == 1 && commands.get(0) instanceof ReplaceState replace
        ? replace.after()
        : null;
  }

  private void onEnded(Turn turn, HelpJob job, HelpAnswer answer) {
    if (answer.equals(HelpAnswer.Rejected.TURN_LOST) && !turn.doomed) {
      turns.onChangedByRival(name);
    }
    if (!(answer instanceof HelpAnswer.Done) && current != null && current.chained) {
      current.doomed = true;
    }
    job.answer(answer);
  }

  /** Ends the present turn, and serves those that wait, up to the next turn. */
  private void advance(@Nullable ObjectState known) {
    if (current != null) {
      current.awaited.cancel();
      current.job.onCancel(Cancellable.NOTHING);
      if (current.state != null) {
        turns.onEnded(current.state);
      }
      current = null;
    }
    while (!waiting.isEmpty()) {
      HelpJob next = waiting.iterator().next();
      waiting.remove(next);
      if (!(next.request() instanceof HelpRequest.Turn request)) {
        admission.submit(next, null);
        known = null;
      } else if (!turns.hasRoom()) {
        next.answer(HelpAnswer.Failure.DECLINED);
      } else {
        begin(new Turn(next, request), known);
        return;
      }
    }
    turns.onIdle(name);
  }

  private void begin(Turn turn, @Nullable ObjectState known) {
    current = turn;
    turn.job.onCancel(() -> advance(null));
    if (known != null) {
      turn.chained = true;
      grant(turn, known);
      return;
    }
    // The participant serves this read after all commands that were submitted before it.
    var request = new HelpRequest.Read(turn.request.name(), turn.request.clock());
    HelpJob read = new HelpJob(request, List.of(), answer -> onRead(turn, answer));
    turn.awaited = read;
    admission.submit(read, null);
  }

  private void onRead(Turn turn, HelpAnswer answer) {
    if (answer instanceof HelpAnswer.Done done && turns.hasRoom()) {
      grant(turn, done.state());
    } else {
      turn.job.answer(HelpAnswer.Failure.DECLINED);
      advance(null);
    }
  }

  private void grant(Turn turn, ObjectState state) {
    turn.state = state;
    turns.onGranted(name, state);
    long nanos = Math.max(0, Math.min(turn.request.nanos(), MAX_TURN_NANOS));
    turn.awaited = loop.schedule(nanos, () -> onOverdue(turn, MAX_TURN_NANOS - nanos));
    turn.job.answer(new HelpAnswer.Done(state, 0));
  }

  private void onOverdue(Turn turn, long nanosLeft) {
    if (waiting.isEmpty()) {
      turn.overdue = true;
      turn.awaited = loop.schedule(nanosLeft, () -> advance(null));
    } else {
      advance(null);
    }
  }
}
