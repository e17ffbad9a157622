package io.quorate.construction.internal.pipelined;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.help.CallId;
import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.object.ExpiryAndFencing;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.RemoteCommand;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Another caller's request, as an operation of a helper's own participant. Unlike other operations
 * it sees the round and the receipts of the proposal that it goes into, and goes by its caller's
 * clock.
 *
 * @param commands those of the request, decoded
 * @param expected the state that was given out with the turn which this request ends, or null
 */
record HelpedOperation(
    HelpRequest request,
    List<RemoteCommand<?>> commands,
    @Nullable ObjectState expected,
    PendingCall<HelpAnswer> call)
    implements Operation<HelpAnswer> {

  @Override
  public Transition<ObjectState, HelpAnswer> apply(ObjectState state, long version) {
    throw new UnsupportedOperationException("a helped request needs its proposal's round");
  }

  @Override
  public boolean isReadOnly() {
    return commands.isEmpty() && !(request instanceof HelpRequest.Resolve);
  }

  @Override
  public boolean isConditional() {
    return !commands.isEmpty() && commands.stream().allMatch(Operation::isConditional);
  }

  /** A helper stands for all its callers, so it does not wait for a rival's run of updates. */
  @Override
  public boolean yieldsToRivals() {
    return false;
  }

  /** The proposal that answers this request needs a round above this one. */
  long afterRound() {
    return request instanceof HelpRequest.Resolve resolve ? resolve.afterRound() : 0;
  }

  /**
   * Adds the answer, and the receipt if there is one, to the lists. Returns the state afterwards.
   */
  ObjectState run(
      ObjectState state,
      Proposal base,
      long round,
      List<BatchResult.CallResult<?>> calls,
      List<Receipt> receipts) {
    if (request instanceof HelpRequest.Read read) {
      ObjectState found = ExpiryAndFencing.expire(state, read.clock());
      calls.add(answer(new HelpAnswer.Done(found, 0), false));
      return found;
    }
    if (!(request instanceof HelpRequest.Apply apply)) {
      Invariant.check(round > afterRound(), "a resolution is committed above the attempt's round");
      calls.add(answer(new HelpAnswer.Resolved(base.toCell()), false));
      return state;
    }
    if (expected != null && !expected.isSameAs(state)) {
      calls.add(answer(HelpAnswer.Rejected.TURN_LOST, false));
      return state;
    }
    // A least version under the horizon is safe, but would make a take-over end as unknown.
    boolean underHorizon = expected == null && apply.leastVersion() <= base.receipts().horizon();
    if (round > apply.lastRound() || underHorizon) {
      calls.add(answer(new HelpAnswer.Rejected(round, state.version()), false));
      return state;
    }
    // A turn's holder has dealt with expiry itself.
    return runCommands(
        apply,
        expected != null ? state : ExpiryAndFencing.expire(state, apply.clock()),
        calls,
        receipts);
  }

  /**
   * One receipt has to tell what became of every command. So it stands for a run of commands that
   * all changed the same live object, from the first one on. Those that follow it are run only
   * while they move no version, and the caller sends the rest again. {@link CommandBatch} replays
   * this.
   */
  private ObjectState runCommands(
      HelpRequest.Apply apply,
      ObjectState before,
      List<BatchResult.CallResult<?>> calls,
      List<Receipt> receipts) {
    ObjectState state = before;
    long version = 0;
    int changed = 0;
    int ran = 0;
    long note = 0;
    boolean anyRefused = false;
    for (long work = 0; ran < commands.size() && work < HelpRequest.MAX_WORK_BYTES; ran++) {
      work += state.bytes().length;
      RemoteCommand<?> command = commands.get(ran);
      ObjectState after = stateAfter(command, state, apply.leastVersion());
      if (after.version() != state.version()) {
        if (ran > changed || (ran > 0 && (state.isAbsent() || command.note(state) != note))) {
          break;
        }
        changed++;
        version = after.version();
        note = command.nextNote(command.note(state));
      }
      if (after.differsFrom(state)) {
        state = ExpiryAndFencing.expire(after, apply.clock());
      } else {
        anyRefused = true;
      }
    }
    if (changed > 0) {
      CallId id = apply.id();
      receipts.add(
          new Receipt(
              id.caller(), id.number() + changed - 1, commands.get(0).note(before), version));
    }
    calls.add(
        answer(
            new HelpAnswer.Done(
                apply.needsBytes() || anyRefused ? before : before.withoutBytes(), ran),
            state.differsFrom(before)));
    return state;
  }

  private static ObjectState stateAfter(
      RemoteCommand<?> command, ObjectState state, long leastVersion) {
    try {
      return ExpiryAndFencing.apply(command, state, leastVersion).state();
    } catch (RuntimeException refused) {
      return state; // The caller meets the same exception when it replays the command.
    }
  }

  private BatchResult.CallResult<HelpAnswer> answer(HelpAnswer answer, boolean changes) {
    return new BatchResult.CallResult<>(call, new Outcome.Success<>(answer), changes);
  }
}
