package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Accept;
import io.quorate.bench.paxos.wire.Chunk;
import io.quorate.bench.paxos.wire.PeerReply;
import io.quorate.bench.paxos.wire.Progress;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.EventLoop;

/**
 * The role of a member that follows the leader of one ballot. It accepts that leader's slots and
 * snapshots, and reports its progress back.
 */
final class Follower implements Role {
  private final Acceptor acceptor;
  private final Learner learner;
  private final CoalescedTask reply;
  private final Progress.Builder progress;
  private StreamSender<PeerReply> leader;
  private int chunksReceived;
  private boolean ended;

  Follower(EventLoop loop, Acceptor acceptor, Learner learner, StreamSender<PeerReply> leader) {
    this.acceptor = acceptor;
    this.learner = learner;
    this.leader = leader;
    this.reply = new CoalescedTask(loop, this::reply);
    this.progress = Progress.newBuilder().setBallot(acceptor.promised());
  }

  void onAccept(Accept accept, StreamSender<PeerReply> from) {
    leader = from;
    progress.setRound(Math.max(progress.getRound(), accept.getRound()));
    long known = acceptor.matched() + 1 - accept.getFirst();
    if (known < 0) {
      progress.setGapRound(Math.max(progress.getGapRound(), accept.getRound()));
      reply.request();
      return;
    }
    for (long i = known; i < accept.getValuesCount(); i++) {
      acceptor.acceptNext(accept.getValues((int) i));
    }
    if (accept.getValuesCount() > 0 || acceptor.durable() < learner.applied()) {
      acceptor.afterSync(reply::request);
    }
    if (accept.getUrgent()) {
      reply.request();
    }
    // A vote beyond the matched slots is from another ballot, and may have lost.
    learner.learn(Math.min(accept.getChosen(), acceptor.matched()), (client, results) -> {});
  }

  void onChunk(Chunk chunk, StreamSender<PeerReply> from) {
    leader = from;
    if (chunk.getIndex() == 0 && chunk.getSnapshot() > progress.getSnapshot()) {
      progress.setSnapshot(chunk.getSnapshot()).setChunks(0);
      chunksReceived = 0;
      learner.clearStagedSnapshot();
    }
    if (chunk.getSnapshot() == progress.getSnapshot() && chunk.getIndex() == chunksReceived) {
      chunksReceived++;
      chunk.getRowsList().forEach(learner::stageSnapshotRow);
      acceptor.afterSync(() -> onChunkDurable(chunk));
    }
  }

  @Override
  public void end() {
    ended = true;
  }

  private void onChunkDurable(Chunk chunk) {
    if (!ended && chunk.getSnapshot() == progress.getSnapshot()) {
      if (chunk.getLast()) {
        learner.installSnapshot();
      }
      progress.setChunks(chunk.getIndex() + 1);
      reply.request();
    }
  }

  private void reply() {
    if (!ended) {
      progress.setMatched(acceptor.matched()).setDurable(acceptor.durable());
      leader.offer(PeerReply.newBuilder().setProgress(progress).build());
    }
  }
}
