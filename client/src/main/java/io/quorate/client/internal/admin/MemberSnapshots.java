package io.quorate.client.internal.admin;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.quorum.AckPolicy;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.Strings;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Answer;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.Question;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The snapshots of a majority that stood still at one instant. They are read on the loop.
 *
 * @param hold the id under which the members keep them
 * @param numbers what each member calls its snapshot
 * @param floor the highest floor among these members
 */
record MemberSnapshots(
    ReplicaSetClient replicas, long hold, Map<Member, Long> numbers, long cluster, long floor) {
  /**
   * For each name, the cell with the highest stamp in any of the snapshots.
   *
   * @param last the name after which the next page starts, or null if there is none
   */
  record Page(NavigableMap<String, Cell> cells, @Nullable String last) {}

  /**
   * Reads a page from every member. No other can stand in for one that fails: it might decide a
   * write that reached only a minority the other way, and so tear a transaction.
   *
   * @param only the one name that is wanted, or empty for all
   */
  void read(CellKind kind, String after, String only, PendingCall<Page> call) {
    long epoch = epoch();
    List<Answer> answers = new ArrayList<>();
    List<Cancellable> requests = new ArrayList<>();
    Cancellable all = () -> requests.forEach(Cancellable::cancel);
    call.onCancel(all);
    numbers.forEach(
        (member, number) -> {
          Question.Builder question = Question.newBuilder();
          question
              .getSnapshotScanBuilder()
              .setHold(hold)
              .setKind(WireCodec.encode(kind))
              .setAfter(after)
              .setOnly(only);
          Consumer<List<Answer>> onAnswer =
              one -> {
                answers.add(one.get(0));
                if (one.get(0).getSnapshot() != number) {
                  call.abort(lost(member, "it restarted, was cut off, or the backup stalled"));
                } else if (answers.size() == numbers.size()) {
                  call.succeed(merge(answers));
                }
              };
          Consumer<String> onFailure =
              why -> {
                if (epoch() == epoch) {
                  call.abort(lost(member, why));
                } else if (!call.hasEnded()) {
                  all.cancel();
                  read(kind, after, only, call); // A snapshot outlives its epoch.
                }
              };
          AckPolicy policy = new AckPolicy.Single(epoch, member.getIncarnation());
          requests.add(replicas.ask(policy, question, onAnswer, onFailure));
        });
  }

  void release() {
    numbers.keySet().forEach(member -> release(replicas, hold, member));
  }

  /** Nobody waits for the answer, since a member also releases a snapshot by itself. */
  static void release(ReplicaSetClient replicas, long hold, Member member) {
    long epoch = requireNonNull(replicas.configuration()).getEpoch();
    replicas.ask(
        new AckPolicy.Single(epoch, member.getIncarnation()),
        Question.newBuilder().setReleaseSnapshot(hold),
        answers -> {},
        why -> {});
  }

  private long epoch() {
    return requireNonNull(replicas.configuration()).getEpoch();
  }

  private static String lost(Member member, String why) {
    return "the snapshot on %s is lost (%s): take the backup again"
        .formatted(Strings.quote(member.getId()), why);
  }

  /** The page ends where the first of the members' pages does, since the rest is not known. */
  private static Page merge(List<Answer> answers) {
    NavigableMap<String, Cell> cells = new TreeMap<>(Strings.BYTE_ORDER);
    for (Answer answer : answers) {
      for (ReplicaProto.NamedCell named : answer.getCellsList()) {
        cells.merge(
            named.getName(),
            WireCodec.decode(named.getCell()),
            (one, other) -> other.stamp().isAbove(one.stamp()) ? other : one);
      }
    }
    String last =
        answers.stream()
            .filter(Answer::getMore)
            .map(answer -> answer.getCells(answer.getCellsCount() - 1).getName())
            .min(Strings.BYTE_ORDER)
            .orElse(null);
    return new Page(last == null ? cells : cells.headMap(last, true), last);
  }
}
