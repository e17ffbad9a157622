package io.quorate.server.internal.session;

import com.google.protobuf.UnsafeByteOperations;
import io.quorate.client.internal.wire.ScannedState;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.object.BinaryWriter;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TransactionMarks;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Answer;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.replica.ScanEntry;
import io.quorate.server.internal.replica.ScanPage;

/** Turns a page of a replica's cells into the answer to a client's scan. */
final class ScanAnswers {
  private ScanAnswers() {}

  static Answer.Builder names(ScanPage page) {
    Answer.Builder answer = Answer.newBuilder().setMore(page.more());
    page.cells().forEach(cell -> answer.addListedBuilder().setName(cell.name()));
    return answer;
  }

  static Answer.Builder cells(ScanPage page) {
    Answer.Builder answer = Answer.newBuilder().setMore(page.more());
    for (ScanEntry cell : page.cells()) {
      answer.addCellsBuilder().setName(cell.name()).setCell(WireCodec.encode(cell.head()));
    }
    return answer;
  }

  /**
   * Answers for each name what a read would: its durable proposal, and then whether its race is
   * higher. So where a majority agrees and no race is higher, the client needs no read of its own.
   */
  static Answer.Builder states(
      ScanPage page, ReplicaProto.Scan scan, Replica replica, long purgesAtStart) {
    BinaryWriter out = new BinaryWriter(64 * page.cells().size());
    for (ScanEntry cell : page.cells()) {
      ObjectState state =
          replica.isOvertaken(cell.name(), cell.head().ticket())
              ? null
              : ProposalCodec.stateOf(cell.head());
      if (state != null && !state.marks().isEmpty()) {
        // Only a read resolves an intent, and the other marks mean nothing to a listing.
        state = state.marks().intent() != null ? null : state.withMarks(TransactionMarks.NONE);
      }
      int size = state == null ? 0 : state.bytes().length;
      if (state != null && !(scan.getWhole() && state.type().startsWith(scan.getWholeTypes()))) {
        state = state.withoutBytes();
      }
      new ScannedState(cell.name(), cell.head().stamp(), state, size).write(out);
    }
    return Answer.newBuilder()
        .setPurges(
            ReplicaProto.Purges.newBuilder()
                .setLog(replica.purges().id())
                .setCount(purgesAtStart)
                .setLatestUnderPrefix(replica.purges().countAtLatestUnder(scan.getPrefix())))
        .setMore(page.more())
        .setStates(UnsafeByteOperations.unsafeWrap(out.toBytes()));
  }
}
