package io.quorate.cassandra.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;

/**
 * The main class of a Cassandra node under test. It has the server's class path, which we are not
 * compiled against. It dies with its standard input, and so never outlives the test.
 */
public final class NodeMain {
  static final String FLUSHED = "Flushed on request";

  private NodeMain() {}

  public static void main(String[] args) throws ReflectiveOperationException {
    new Thread(NodeMain::obey, "stdin").start();
    Class.forName("org.apache.cassandra.service.CassandraDaemon")
        .getMethod("main", String[].class)
        .invoke(null, (Object) args);
  }

  /** Each line names a keyspace to flush, which otherwise would take JMX. */
  private static void obey() {
    try (var in = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
      for (String keyspace = in.readLine(); keyspace != null; keyspace = in.readLine()) {
        Class<?> service = Class.forName("org.apache.cassandra.service.StorageService");
        service
            .getMethod("forceKeyspaceFlush", String.class, String[].class)
            .invoke(service.getField("instance").get(null), keyspace, new String[0]);
        System.out.println(FLUSHED);
      }
    } catch (IOException | ReflectiveOperationException e) {
      System.out.println(e);
    } finally {
      Runtime.getRuntime().halt(1);
    }
  }
}
