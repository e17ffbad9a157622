package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Row;
import io.quorate.bench.paxos.wire.Vote;
import java.util.ArrayList;
import java.util.List;

/**
 * An acceptor's votes, for consecutive slots. Every slot before the first is chosen, and is part of
 * the member's state. The disk keeps the votes after the checkpoint; memory keeps some more.
 */
final class VoteLog {
  private static final int VOTE_OVERHEAD_BYTES = 128;

  private final GroupCommitWriter writer;
  private final List<Vote> votes = new ArrayList<>();
  private long first;
  private long firstOnDisk;
  private long bytes;

  VoteLog(Disk disk, GroupCommitWriter writer, long checkpoint) {
    this.writer = writer;
    this.first = checkpoint + 1;
    this.firstOnDisk = first;
    try (Disk.Cursor rows = disk.scan(KeyLayout.slots(first, Long.MAX_VALUE - 1))) {
      for (Row row = rows.next(); row != null; row = rows.next()) {
        if (!row.getKey().equals(KeyLayout.slot(last() + 1))) {
          throw new IllegalStateException("the log has a hole after slot " + last());
        }
        putInMemory(last() + 1, KeyLayout.parse(Vote.parser(), row.getValue()));
      }
    }
  }

  static int weight(Vote vote) {
    return VOTE_OVERHEAD_BYTES + vote.getValue().size();
  }

  long first() {
    return first;
  }

  long last() {
    return first + votes.size() - 1;
  }

  Vote get(long slot) {
    return votes.get(Math.toIntExact(slot - first));
  }

  /** The votes from a slot on that fit into so many bytes, and at least one if there is any. */
  List<Vote> page(long from, int maxBytes) {
    List<Vote> page = new ArrayList<>();
    long size = 0;
    for (long slot = from; slot <= last(); slot++) {
      Vote vote = get(slot);
      size += weight(vote);
      if (size > maxBytes && !page.isEmpty()) {
        break;
      }
      page.add(vote);
    }
    return page;
  }

  /** Replaces a vote, or adds one at the end. */
  void set(long slot, Vote vote) {
    putInMemory(slot, vote);
    writer.put(KeyLayout.slot(slot), vote.toByteString());
  }

  /**
   * Erases the votes up to a slot from the disk. Call this in the same task that saves a state
   * which includes them, so that both changes reach the disk atomically.
   */
  void eraseThrough(long slot) {
    writer.erase(KeyLayout.slots(firstOnDisk, slot));
    firstOnDisk = slot + 1;
  }

  /** Drops the oldest votes from memory, up to a slot at most, until so many bytes are left. */
  void trim(long through, long keptBytes) {
    int count = 0;
    for (; first + count <= through && bytes > keptBytes; count++) {
      bytes -= weight(votes.get(count));
    }
    votes.subList(0, count).clear();
    first += count;
  }

  /**
   * Moves the start of the log past a snapshot's last slot. Later votes stay, since a leader may
   * have counted them.
   */
  void skipThrough(long slot) {
    eraseThrough(slot);
    trim(slot, 0);
    first = slot + 1;
  }

  private void putInMemory(long slot, Vote vote) {
    if (slot == last() + 1) {
      votes.add(vote);
    } else {
      bytes -= weight(votes.set(Math.toIntExact(slot - first), vote));
    }
    bytes += weight(vote);
  }
}
