package io.quorate.client.internal.quorum;

import io.quorate.client.internal.wire.Strings;
import io.quorate.proto.internal.ReplicaProto.Answer;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * One page of a scan: names in byte order. Within its range it has every name that is stored on a
 * majority.
 *
 * @param more whether further names may follow
 */
public record NamePage(List<String> names, boolean more) {
  /**
   * Merges the replicas' pages. The union is complete only up to where the first of them stopped.
   */
  static NamePage merge(List<Answer> replies) {
    NavigableSet<String> union = new TreeSet<>(Strings.BYTE_ORDER);
    replies.forEach(reply -> reply.getListedList().forEach(cell -> union.add(cell.getName())));
    boolean more = false;
    for (Answer reply : replies) {
      if (reply.getMore() && reply.getListedCount() > 0) {
        union.tailSet(reply.getListed(reply.getListedCount() - 1).getName(), false).clear();
        more = true;
      }
    }
    return new NamePage(List.copyOf(union), more);
  }
}
