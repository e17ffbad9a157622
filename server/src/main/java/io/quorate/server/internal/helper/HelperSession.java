package io.quorate.server.internal.helper;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.wire.HelpCodec;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.FifoCache;
import io.quorate.construction.internal.object.RemoteCommand;
import io.quorate.construction.internal.object.UnreadableState;
import io.quorate.construction.internal.type.CommandCodec;
import io.quorate.construction.internal.type.transaction.TransactionCommand;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.HelpCall;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.server.internal.security.Authorizer;
import io.quorate.server.internal.security.Permission;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The helper's side of one caller's stream. It checks the caller's rights, since the helper's own
 * participant has all of them, and bounds what the caller's requests hold.
 *
 * <p>It never makes the stream wait. Helpers send their own exchanges on such streams, so two of
 * them could block each other. What does not fit is declined, and its caller goes directly to the
 * replicas, whose sessions do make it wait.
 */
public final class HelperSession {
  /** A caller stops at its window, which the last request may overshoot. */
  private static final long MAX_BYTES = 2L * HelpCodec.WINDOW_BYTES;

  /** Answers up to this size are sent even on a stream that is backed up. */
  private static final int SMALL_ANSWER_BYTES = 1 << 10;

  /** So many of the latest turns are ended if their caller withdraws them, or its stream ends. */
  private static final int MAX_LATEST_TURNS = 64;

  /** The way back to the caller. */
  public interface Replies {
    void queue(int bytes, Consumer<ReplicaResponse.Builder> addTo);

    /** Whether so many replies wait for the stream that no large one may be added. */
    boolean areBackedUp();

    Authorizer authorizer();
  }

  private record Open(HelpJob job, int weight) {}

  private final EventLoop loop;
  private final Helper helper;
  private final MajorityProbe probe;
  private final Replies replies;
  private final Runnable answerProbe;
  private final Map<Long, Open> open = new LinkedHashMap<>();
  private final Map<Long, HelpJob> latestTurns = new FifoCache<>(MAX_LATEST_TURNS, (id, job) -> 1);

  /** Invariant: the weight of all that is open. */
  private long bytes;

  private long caller;
  private long settledBelow;

  HelperSession(EventLoop loop, Helper helper, MajorityProbe probe, Replies replies) {
    this.loop = loop;
    this.helper = helper;
    this.probe = probe;
    this.replies = replies;
    this.answerProbe = () -> replies.queue(0, response -> response.setProbed(true));
  }

  /**
   * Takes a message from the caller.
   *
   * @throws IllegalArgumentException if no correct client would send it
   */
  public void accept(ReplicaProto.Help message) {
    WireCodec.require(
        message.getCallsCount() <= WireCodec.MAX_ITEMS_PER_MESSAGE,
        "a request holds too many calls");
    if (message.getCaller() != caller) {
      helper.removeCaller(caller, this);
      caller = message.getCaller();
      helper.addCaller(caller, this);
    }
    settledBelow = message.getSettledBelow();
    for (int i = 0; i < message.getWithdrawnCount(); i++) {
      withdraw(message.getWithdrawn(i));
    }
    message.getCallsList().forEach(this::accept);
    if (message.getProbe()) {
      probe.await(answerProbe);
    }
  }

  public long bytes() {
    return bytes;
  }

  /**
   * Withdraws all requests and ends the caller's turns, because its stream or the epoch has ended.
   */
  public void withdrawAll() {
    List.copyOf(open.keySet()).forEach(this::withdraw);
    List.copyOf(latestTurns.keySet()).forEach(this::withdraw);
    probe.cancel(answerProbe);
    helper.removeCaller(caller, this);
    caller = 0;
  }

  /**
   * Anybody can claim a caller's id. So the claim counts only for objects that the session may
   * write, whose receipts it could destroy anyway.
   */
  boolean hasSettled(String name, long number) {
    return number < settledBelow && replies.authorizer().allows(Permission.WRITE, name);
  }

  private void accept(HelpCall call) {
    long id = call.getId();
    WireCodec.require(!open.containsKey(id), "a call to the helper was sent twice");
    HelpRequest asked = HelpCodec.decode(call);
    List<RemoteCommand<?>> commands =
        asked == null || bytes >= MAX_BYTES ? null : commandsOf(asked);
    HelpRequest request = asked == null || commands == null ? null : permitted(asked, commands);
    if (request == null || commands == null) {
      send(HelpCodec.encode(id, HelpAnswer.Failure.DECLINED));
      return;
    }
    HelpJob job = new HelpJob(request, commands, answer -> onAnswer(id, answer));
    Open entry = new Open(job, HelpCodec.weightOf(call));
    open.put(id, entry);
    bytes += entry.weight();
    helper.serve(job);
  }

  /** Returns what the caller may ask of this, or null if that is nothing. */
  private @Nullable HelpRequest permitted(HelpRequest request, List<RemoteCommand<?>> commands) {
    if (replies.authorizer().allows(Permission.WRITE, request.name())) {
      return request;
    }
    if (!replies.authorizer().allows(Permission.READ, request.name())) {
      return null;
    }
    // A read commits an expiry, so a reader must not be able to name the time.
    long now = loop.wallMicros();
    if (request instanceof HelpRequest.Apply apply
        && apply.turn() == 0
        && onlyPin(request, commands)) {
      return new HelpRequest.Apply(
          apply.name(),
          now,
          apply.id(),
          apply.lastRound(),
          apply.leastVersion(),
          0,
          apply.commands(),
          true);
    }
    return request instanceof HelpRequest.Read ? new HelpRequest.Read(request.name(), now) : null;
  }

  /** A consistent read needs pins to finish beside busy writers, and they change no state. */
  private static boolean onlyPin(HelpRequest request, List<RemoteCommand<?>> commands) {
    return !ObjectNames.isReserved(request.name())
        && !commands.isEmpty()
        && commands.stream()
            .allMatch(
                c ->
                    c instanceof TransactionCommand.AddPin
                        || c instanceof TransactionCommand.RemovePin);
  }

  /** Returns null if this release does not know one of them, or one is beyond a limit. */
  private static @Nullable List<RemoteCommand<?>> commandsOf(HelpRequest request) {
    if (!(request instanceof HelpRequest.Apply apply)) {
      return List.of();
    }
    try {
      List<RemoteCommand<?>> commands = new ArrayList<>(apply.commands().size());
      apply.commands().forEach(bytes -> commands.add(CommandCodec.decode(bytes)));
      return commands;
    } catch (UnreadableState e) {
      return null;
    }
  }

  private void onAnswer(long id, HelpAnswer answer) {
    HelpJob job = requireNonNull(remove(id));
    ReplicaProto.HelpResult result = HelpCodec.encode(id, answer);
    if (result.getSerializedSize() > SMALL_ANSWER_BYTES && replies.areBackedUp()) {
      send(HelpCodec.encode(id, HelpAnswer.Failure.ABANDONED));
      loop.execute(job::cancel); // That ends the turn, if this was to grant one.
      return;
    }
    if (job.request() instanceof HelpRequest.Turn) {
      latestTurns.put(id, job);
    }
    send(result);
  }

  private void send(ReplicaProto.HelpResult result) {
    replies.queue(result.getSerializedSize(), response -> response.addHelpResults(result));
  }

  private void withdraw(long id) {
    HelpJob job = open.containsKey(id) ? remove(id) : latestTurns.remove(id);
    if (job != null) {
      job.cancel();
    }
  }

  private @Nullable HelpJob remove(long id) {
    Open entry = open.remove(id);
    bytes -= entry == null ? 0 : entry.weight();
    return entry == null ? null : entry.job();
  }
}
