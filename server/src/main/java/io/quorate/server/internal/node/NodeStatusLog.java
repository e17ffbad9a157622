package io.quorate.server.internal.node;

import io.quorate.client.internal.wire.MemberList;
import io.quorate.client.internal.wire.Strings;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.storage.DataDirectory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the operator when the node's standing or its cluster's members change. */
final class NodeStatusLog {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  private final NodeOptions options;
  private final DataDirectory directory;
  private NodeInfo reported = NodeInfo.getDefaultInstance();

  NodeStatusLog(NodeOptions options, DataDirectory directory) {
    this.options = options;
    this.directory = directory;
  }

  /** Logs what has changed since the last call. */
  void report(NodeInfo node) {
    Configuration present = node.getConfiguration();
    long before = reported.getConfiguration().getEpoch();
    if (before > 0 && present.getEpoch() > before && present.getNextCount() == 0) {
      LOG.info("The members are now {}", Strings.escape(MemberList.format(present)));
    }
    if (node.getStanding() != reported.getStanding()) {
      reportStanding(node);
    }
    reported = node;
  }

  private void reportStanding(NodeInfo node) {
    String id = options.id();
    switch (node.getStanding()) {
      case STANDING_NEW ->
          LOG.info(
              "Node {} is waiting until all of {} have started",
              id,
              MemberList.format(options.members()));
      case STANDING_SERVING -> LOG.info("Node {} is serving on {}", id, options.listen());
      case STANDING_JOINING -> LOG.info("Node {} is joining, and copies the others' data", id);
      case STANDING_REMOVED ->
          LOG.warn("Node {} is no member any more. Stop it, and delete {}", id, directory.path());
      case STANDING_STRANGER -> {
        if (MemberList.find(node.getConfiguration(), id).isPresent()) {
          LOG.warn(
              "Node {} has lost its data. It rejoins as soon as a majority of members answers", id);
        } else {
          String address = MemberList.find(options.members(), id).orElseThrow().getAddress();
          LOG.info("Node {} is no member yet. Run: quorate member add {}={}", id, id, address);
        }
      }
      default -> {}
    }
  }
}
