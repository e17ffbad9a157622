package io.quorate.client.internal.quorum;

import io.quorate.client.internal.wire.ScannedState;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.Answer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * One page of a scan of objects, in the byte order of their names. Within its range it has every
 * object whose proposal is stored on a majority.
 *
 * @param objects each has a state only if the whole majority agreed on it, so that it is committed
 * @param more whether further names may follow
 * @param purges what each replica of that majority has forgotten
 */
public record StatePage(
    List<ScannedState> objects, boolean more, List<ReplicaProto.Purges> purges) {
  /**
   * Whether a name under the prefix may have been forgotten since an earlier scan of it. A name
   * that this page lacks was forgotten by all of its majority, so one replica of both can tell.
   */
  public boolean mayHaveForgottenSince(List<ReplicaProto.Purges> earlier) {
    for (ReplicaProto.Purges now : purges) {
      for (ReplicaProto.Purges then : earlier) {
        if (now.getLog() == then.getLog() && now.getLatestUnderPrefix() <= then.getCount()) {
          return false;
        }
      }
    }
    return true;
  }

  /** Merges the replicas' pages. The union is complete only up to where the first one stopped. */
  static StatePage merge(List<Answer> answers) {
    StatePage merged = of(answers.get(0));
    for (Answer answer : answers.subList(1, answers.size())) {
      merged = merged.with(of(answer));
    }
    return merged;
  }

  private static StatePage of(Answer answer) {
    List<ScannedState> objects = ScannedState.readAll(answer.getStates().toByteArray());
    // A node of the first release answers with names alone.
    answer.getListedList().forEach(listed -> objects.add(toRead(listed.getName())));
    return new StatePage(
        objects, answer.getMore(), answer.hasPurges() ? List.of(answer.getPurges()) : List.of());
  }

  private StatePage with(StatePage other) {
    List<ScannedState> union = new ArrayList<>(objects.size());
    int i = 0;
    int j = 0;
    while ((i < objects.size() || !more) && (j < other.objects.size() || !other.more)) {
      ScannedState ours = i < objects.size() ? objects.get(i) : null;
      ScannedState theirs = j < other.objects.size() ? other.objects.get(j) : null;
      if (ours != null && theirs != null && ours.name().equals(theirs.name())) {
        boolean agree = theirs.state() != null && ours.stamp().equals(theirs.stamp());
        union.add(agree ? ours : toRead(ours.name()));
        i++;
        j++;
      } else if (ours != null
          && (theirs == null || Strings.BYTE_ORDER.compare(ours.name(), theirs.name()) < 0)) {
        union.add(toRead(ours.name()));
        i++;
      } else if (theirs != null) {
        union.add(toRead(theirs.name()));
        j++;
      } else {
        break;
      }
    }
    return new StatePage(
        union, more || other.more, Stream.concat(purges.stream(), other.purges.stream()).toList());
  }

  private static ScannedState toRead(String name) {
    return new ScannedState(name, Stamp.ZERO, null, 0);
  }
}
