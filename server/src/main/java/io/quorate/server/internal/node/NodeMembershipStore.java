package io.quorate.server.internal.node;

import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.membership.MembershipStore;
import io.quorate.server.internal.storage.DataDirectory;
import io.quorate.server.internal.storage.StorageException;
import java.security.SecureRandom;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Saves a node's membership in its data directory, and logs membership's warnings. */
final class NodeMembershipStore implements MembershipStore {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  private final DataDirectory directory;
  private final Consumer<RuntimeException> fatal;
  private String lastWarning = "";

  NodeMembershipStore(DataDirectory directory, Consumer<RuntimeException> fatal) {
    this.directory = directory;
    this.fatal = fatal;
  }

  @Override
  public boolean save(NodeInfo node) {
    try {
      directory.save(node);
      return true;
    } catch (StorageException e) {
      warn(
          e.getMessage() + ". The node cannot follow a change of members until the disk recovers.");
      return false;
    }
  }

  @Override
  public long newIncarnation() {
    return new SecureRandom().nextLong();
  }

  @Override
  public void warn(String message) {
    if (!message.equals(lastWarning)) {
      lastWarning = message;
      LOG.warn("{}", message);
    }
  }

  @Override
  public void failWrongCluster(String message) {
    fatal.accept(StorageException.permanent(message + ": " + directory.path()));
  }
}
