package io.quorate.client.internal.quorum;

import io.quorate.proto.internal.ReplicaProto.ScanReply;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * A run of names in byte order, with none missing that a majority holds.
 *
 * @param more whether others may follow
 */
public record Names(List<String> names, boolean more) {
  /** The union is complete only as far as every replica got. */
  static Names merge(List<ScanReply> replies) {
    NavigableSet<String> union = new TreeSet<>(Text.BYTE_ORDER);
    replies.forEach(reply -> union.addAll(reply.getNamesList()));
    boolean more = false;
    for (ScanReply reply : replies) {
      if (reply.getMore() && reply.getNamesCount() > 0) {
        union.tailSet(reply.getNames(reply.getNamesCount() - 1), false).clear();
        more = true;
      }
    }
    return new Names(List.copyOf(union), more);
  }
}
