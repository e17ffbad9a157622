package io.quorate.bench.systems;

import io.quorate.client.internal.grpc.NamedThreadFactory;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.zookeeper.server.quorum.QuorumPeerMain;

/** A stock ZooKeeper server that ends with its standard input, and so with the benchmark. */
public final class ZooKeeperNode {
  private ZooKeeperNode() {}

  public static void main(String[] args) {
    new NamedThreadFactory("bench-stdin").newThread(ZooKeeperNode::exitAtEndOfInput).start();
    QuorumPeerMain.main(args);
  }

  private static void exitAtEndOfInput() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException ignored) {
      // A broken input has ended too.
    }
    System.exit(0);
  }
}
