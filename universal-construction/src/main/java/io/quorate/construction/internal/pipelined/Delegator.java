package io.quorate.construction.internal.pipelined;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.help.CallId;
import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.help.HelperLink;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ReplaceState;
import io.quorate.construction.internal.type.CommandCodec;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/**
 * Takes one batch through a helper. Commands are sent to it. Other operations run here, in a turn
 * that the helper grants, and their result is sent as one command.
 *
 * <p>The calls are linearized where the helper's participant commits them. If its answer does not
 * come, the batch is <em>taken over</em>: the next helper, or a {@link Proposer} of our own,
 * commits a proposal above the request's last round. From then on the silent helper cannot apply
 * the request, and that proposal's receipts tell whether it already has. Only if it has not are the
 * calls sent again, as a new request.
 */
final class Delegator {
  /**
   * How far a request's last round lies ahead. It allows for a helper's lead and for clock skew.
   */
  private static final long ROUND_MARGIN_MICROS = 2 * Proposer.HELPER_LEAD_MICROS;

  /** What a turn gets beyond the times that were measured, for a busy processor or a collector. */
  private static final long TURN_SLACK_NANOS = MILLISECONDS.toNanos(25);

  private final ParticipantContext context;
  private final String name;
  private final Batch batch;
  private final EventLoop loop;

  /** Cancelling the latest request for a turn ends that turn, if nothing else has. */
  private Cancellable turnRequest = Cancellable.NOTHING;

  private long turnGrantedAt;

  Delegator(ParticipantContext context, String name, Batch batch) {
    this.context = context;
    this.name = name;
    this.batch = batch;
    this.loop = context.loop();
  }

  void start(HelperLink.Endpoint helper) {
    if (!batch.isReadOnly()) {
      context.cachedTickets().remove(name);
    }
    if (!batch.unresolved().isEmpty()) {
      send(helper, new HelpRequest.Resolve(name, batch.unresolved().lastRound()), done -> {});
    } else if (batch.isReadOnly()) {
      read(helper, this::complete);
    } else if (!batch.needsTurn()) {
      sendCommands(helper);
    } else if (context.contentionOn(name).turnChangedNothing) {
      // A client that polls would otherwise hold the others back for a round trip each time.
      read(helper, result -> completeUnlessChanged(helper, result));
    } else {
      takeTurn(helper);
    }
  }

  private void read(HelperLink.Endpoint helper, Consumer<BatchResult> then) {
    send(
        helper,
        new HelpRequest.Read(name, loop.wallMicros()),
        done -> batch.evaluateFetched(done.state(), then));
  }

  private void completeUnlessChanged(HelperLink.Endpoint helper, BatchResult result) {
    if (result.changesState()) {
      takeTurn(helper);
    } else {
      complete(result);
    }
  }

  private void sendCommands(HelperLink.Endpoint helper) {
    CommandBatch commands = CommandBatch.firstOf(batch.open());
    // After a restore, all versions and horizons lie above the floor, which is ahead of the clock.
    long leastVersion = Math.max(loop.wallMicros(), helper.floor() + 1);
    Contention contention = context.contention().get(name);
    leastVersion =
        contention == null ? leastVersion : Math.max(leastVersion, contention.leastVersion);
    HelpRequest.Apply request =
        newApply(helper, leastVersion, 0, commands.commands(), commands.needsBytes());
    addAttempt(helper, request, (receipt, later) -> commands.recover(request, receipt, later));
    commands.markSent();
    send(helper, request, done -> completeUpdate(commands.replay(request, done)));
  }

  // Turns.

  private void takeTurn(HelperLink.Endpoint helper) {
    long askedAt = loop.nanoTime();
    long needed = 2 * (helper.roundTripNanos() + batch.userCodeNanos()) + TURN_SLACK_NANOS;
    long nanos = Math.max(needed, context.contentionOn(name).turnNanos);
    var turn = new HelpRequest.Turn(name, loop.wallMicros(), context.callNumbers().take(1), nanos);
    turnRequest =
        send(
            helper,
            turn,
            granted -> {
              turnGrantedAt = loop.nanoTime();
              context.metrics().onTurnGranted(turnGrantedAt - askedAt);
              batch.admitWaiting();
              batch.evaluate(
                  Proposal.holding(granted.state()), 0, result -> endTurn(helper, turn, result));
            });
  }

  /**
   * Even calls that changed nothing wait for the answer, since the turn's state may be uncommitted.
   */
  private void endTurn(HelperLink.Endpoint helper, HelpRequest.Turn turn, BatchResult result) {
    Contention contention = context.contentionOn(name);
    contention.turnNanos =
        Math.max(
            contention.turnNanos * 3 / 4, 2 * (helper.roundTripNanos() + batch.userCodeNanos()));
    contention.turnChangedNothing = !result.changesState();
    List<byte[]> commands =
        result.changesState()
            ? List.of(CommandCodec.encode(new ReplaceState(result.after())))
            : List.of();
    HelpRequest.Apply request =
        newApply(helper, result.after().version(), turn.id().number(), commands, false);
    if (result.changesState()) {
      addAttempt(helper, request, (receipt, later) -> result);
      result.markSent();
    }
    Cancellable ending = send(helper, request, done -> completeUpdate(result));
    batch.await(
        () -> {
          ending.cancel();
          turnRequest.cancel();
        });
  }

  /** If the turn ran out while our request was on its way, the next one has to be longer. */
  private void onRejected(HelpAnswer.Rejected rejected) {
    Contention contention = context.contentionOn(name);
    if (rejected.equals(HelpAnswer.Rejected.TURN_LOST)) {
      long took = loop.nanoTime() - turnGrantedAt;
      long limit = batch.shortestTimeoutNanos() / 4;
      contention.turnNanos = Math.max(contention.turnNanos, Math.min(2 * took, limit));
    } else {
      contention.observeRound(rejected.round());
      contention.leastVersion = rejected.version() + 1;
    }
    batch.markNotApplied();
    retry();
  }

  // Requests and answers.

  private HelpRequest.Apply newApply(
      HelperLink.Endpoint helper,
      long leastVersion,
      long turn,
      List<byte[]> commands,
      boolean needsBytes) {
    CallNumbers numbers = context.callNumbers();
    CallId id = commands.isEmpty() ? numbers.take(0) : numbers.open(commands.size());
    long lastRound = Math.max(context.estimatedRound(name), helper.floor()) + ROUND_MARGIN_MICROS;
    return new HelpRequest.Apply(
        name, loop.wallMicros(), id, lastRound, leastVersion, turn, commands, needsBytes);
  }

  private void addAttempt(
      HelperLink.Endpoint helper,
      HelpRequest.Apply request,
      BiFunction<Receipt, ObjectState, BatchResult> recover) {
    Runnable settle =
        () -> helper.onSettled(context.callNumbers().settleAndGetLowestOpen(request.id()));
    batch.unresolved().add(new Attempt.Helped(request, recover, settle));
  }

  private Cancellable send(
      HelperLink.Endpoint helper, HelpRequest request, Consumer<HelpAnswer.Done> onDone) {
    Cancellable sent =
        helper.send(
            request,
            answer -> {
              if (answer instanceof HelpAnswer.Done done) {
                onDone.accept(done);
              } else if (answer instanceof HelpAnswer.Resolved resolved) {
                onResolved(resolved.proposal());
              } else if (answer instanceof HelpAnswer.Rejected rejected) {
                onRejected(rejected);
              } else {
                onFailure(request, (HelpAnswer.Failure) answer);
              }
            });
    batch.await(sent);
    return sent;
  }

  private void onResolved(Cell cell) {
    Proposal committed = Proposal.of(cell);
    if (committed == null) {
      goDirect();
      return;
    }
    context.contentionOn(name).observeRound(batch.unresolved().lastRound());
    BatchResult applied = batch.unresolved().appliedIn(committed);
    if (applied != null) {
      complete(applied);
      return;
    }
    batch.abortIfTrimmed(committed.receipts());
    batch.markNotApplied();
    if (!batch.isOver()) {
      retry();
    }
  }

  private void onFailure(HelpRequest request, HelpAnswer.Failure failure) {
    turnRequest.cancel();
    turnRequest = Cancellable.NOTHING;
    switch (failure) {
      case DECLINED -> {
        // A resolution that is declined leaves the attempts before it as they were.
        if (request instanceof HelpRequest.Apply) {
          batch.markNotApplied();
        }
        goDirect();
      }
      case ABANDONED -> goDirect();
      case LOST -> {
        context.metrics().onTakeOver();
        retry();
      }
    }
  }

  private void retry() {
    batch.admitWaiting();
    HelperLink.Endpoint helper = batch.helper();
    if (helper != null) {
      start(helper);
    } else {
      new Proposer(context, name, batch).start();
    }
  }

  private void goDirect() {
    batch.stayDirect();
    retry();
  }

  private void completeUpdate(BatchResult result) {
    Contention contention = context.contention().get(name);
    if (contention != null) {
      contention.onHelped(result);
    }
    complete(result);
  }

  private void complete(BatchResult result) {
    context.metrics().onCallsRouted(result.calls().size(), true);
    batch.complete(result);
  }
}
