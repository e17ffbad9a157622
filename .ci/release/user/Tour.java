import io.quorate.client.Quorate;
import io.quorate.server.EmbeddedCluster;

/**
 * Uses much of the released API, and checks the answers. It works on the given endpoints, or else
 * on a cluster that it embeds.
 */
final class Tour {
  private Tour() {}

  public static void main(String[] args) throws Exception {
    Expect.intendedSdk();
    if (args.length > 0) {
      useCluster(args[0]);
    } else {
      LibraryTour.run();
      try (EmbeddedCluster cluster = EmbeddedCluster.builder().nodes(3).start()) {
        cluster.stopNode(cluster.size() - 1);
        useCluster(cluster.endpoints());
      }
    }
    System.out.println("ok: every answer is as expected");
  }

  private static void useCluster(String endpoints) throws Exception {
    try (Quorate quorate = Quorate.builder(endpoints).cacheBytes(1 << 20).connect()) {
      SdkTour.run(quorate.withTimeout(SdkTour.LONG));
    }
  }
}
