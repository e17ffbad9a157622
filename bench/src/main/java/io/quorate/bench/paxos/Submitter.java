package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Answers;
import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Result;
import io.quorate.bench.paxos.wire.Submission;
import io.quorate.bench.paxos.wire.Writes;
import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The client's protocol. It listens to every member and submits to the one that leads under the
 * highest ballot. Whenever that changes, or its stream breaks, it submits all open calls again.
 * Streams keep their order and lose nothing without breaking, so it needs no timer of its own.
 */
final class Submitter {
  private static final long MAX_OPEN_BYTES = 8 << 20;

  private static final class Job {
    final Command.Builder command;
    final Call<Result> call;
    int copies;

    Job(Command.Builder command, Call<Result> call) {
      this.command = command;
      this.call = call;
    }

    int bytes() {
      return command.getKey().size() + command.getValue().size();
    }
  }

  private final long client;
  private final List<Outlet<Submission>> members;
  private final Soon flush;

  /** The ballot under which each member says it leads, or zero. */
  private final long[] claims;

  /** Calls that have no id yet. Whoever starts calls bounds them. */
  private final Set<Job> waiting = new LinkedHashSet<>();

  /** Calls that have been sent, in the order of their ids. */
  private final Map<Long, Job> open = new LinkedHashMap<>();

  private final Deque<Job> again = new ArrayDeque<>();
  private long openBytes;
  private long nextId = 1;
  private long chosen;
  private long ballot;
  private volatile OptionalInt leader = OptionalInt.empty();

  Submitter(Loop loop, long client, List<Outlet<Submission>> members) {
    this.client = client;
    this.members = members;
    this.claims = new long[members.size()];
    this.flush = new Soon(loop, this::flush);
  }

  /** Any thread may ask. */
  OptionalInt leader() {
    return leader;
  }

  void start(Command.Builder command, Call<Result> call) {
    Job job = new Job(command, call);
    waiting.add(job);
    call.await(
        () -> {
          waiting.remove(job);
          close(command.getId());
        });
    flush.request();
  }

  /** The other half of the stream to a member. */
  Inlet<Answers> answersFrom(int member) {
    return new Inlet<>() {
      @Override
      public void onMessage(Answers answers) {
        chosen = Math.max(chosen, answers.getChosen());
        answers.getResultsList().forEach(Submitter.this::onResult);
        onClaim(member, answers.getLeading());
      }

      @Override
      public void onReady() {
        flush.request();
      }

      @Override
      public void onBroken() {
        onClaim(member, 0);
      }
    };
  }

  private void onClaim(int member, long claim) {
    claims[member] = claim;
    int best = 0;
    for (int i = 1; i < claims.length; i++) {
      best = claims[i] > claims[best] ? i : best;
    }
    if (claims[best] != ballot) {
      ballot = claims[best];
      leader = ballot == 0 ? OptionalInt.empty() : OptionalInt.of(best);
      again.clear();
      again.addAll(open.values());
      flush.request();
    }
  }

  private void onResult(Result result) {
    Job job = close(result.getId());
    if (job == null) {
      return;
    }
    if (result.getStatus() != Result.Status.STATUS_FORGOTTEN) {
      job.call.succeed(result);
    } else if (job.copies > 1) {
      job.call.end(new Outcome.Unknown<>("the cluster has forgotten this client's results"));
    } else {
      // The only copy was turned down, so the call can start afresh.
      start(job.command.clone().clearId(), job.call);
    }
  }

  private @Nullable Job close(long id) {
    Job job = open.remove(id);
    if (job != null) {
      openBytes -= job.bytes();
      if (!waiting.isEmpty()) {
        flush.request();
      }
    }
    return job;
  }

  private void flush() {
    if (leader.isEmpty()) {
      return;
    }
    Outlet<Submission> outlet = members.get(leader.getAsInt());
    while (outlet.isReady()) {
      long settled = open.isEmpty() ? nextId : open.keySet().iterator().next();
      Job job = take(settled);
      if (job == null) {
        return;
      }
      outlet.send(gather(job, settled));
    }
  }

  private Submission gather(Job first, long settled) {
    Submission.Builder submission = Submission.newBuilder().setBallot(ballot);
    Writes.Builder writes = Writes.newBuilder().setClient(client).setSettled(settled);
    long bytes = 0;
    Job job = first;
    while (job != null) {
      Command command = job.command.build();
      if (Submissions.isRead(command)) {
        submission.addReads(command);
      } else {
        job.call.markMayApply();
        writes.addCommands(command);
      }
      job.copies++;
      bytes += job.bytes();
      job = bytes < Wire.TARGET_MESSAGE_BYTES ? take(settled) : null;
    }
    return submission.setWrites(writes).build();
  }

  /** The next call to send, if there is one and the window has room for it. */
  private @Nullable Job take(long settled) {
    for (Job job = again.poll(); job != null; job = again.poll()) {
      if (open.containsKey(job.command.getId())) {
        return job;
      }
    }
    if (waiting.isEmpty() || nextId - settled >= Sessions.WINDOW || openBytes > MAX_OPEN_BYTES) {
      return null;
    }
    Job job = waiting.iterator().next();
    waiting.remove(job);
    job.command.setId(nextId).setSince(chosen);
    open.put(nextId++, job);
    openBytes += job.bytes();
    return job;
  }
}
