package io.quorate.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;

/** Finds the live servers of a service. Each keeps a key that expires, and its users watch them. */
public final class Directory {
  private static final String PREFIX = "examples/servers/";

  private Directory() {}

  /** The argument is the endpoints. */
  public static void main(String[] args) throws InterruptedException {
    try (Quorate quorate = Quorate.connect(args.length > 0 ? args[0] : "127.0.0.1:7401")) {
      BlockingQueue<Map<String, String>> lists = new LinkedBlockingQueue<>();
      KeyValue.Watch watch = follow(quorate.keyValue(), lists::add);
      announce(quorate.keyValue(), "web-1", "10.0.0.1:80", Duration.ofSeconds(2));
      System.out.println("Servers: " + lists.take());
      System.out.println("After it has stopped renewing: " + lists.take());
      watch.close();
    }
  }

  /** A server calls this several times within each time to live. */
  static void announce(KeyValue kv, String server, String address, Duration ttl) {
    if (kv.renew(PREFIX + server, ttl).isEmpty()) {
      kv.withTtl(ttl).put(PREFIX + server, address.getBytes(UTF_8));
    }
  }

  /** Passes on the servers and their addresses, whenever they change. */
  static KeyValue.Watch follow(KeyValue kv, Consumer<Map<String, String>> onServers) {
    Map<String, String> servers = new TreeMap<>(); // Events come one at a time.
    return kv.watchPrefix(
        PREFIX,
        (key, value) -> {
          Map<String, String> before = Map.copyOf(servers);
          String server = key.substring(PREFIX.length());
          value.ifPresentOrElse(
              found -> servers.put(server, new String(found.value(), UTF_8)),
              () -> servers.remove(server));
          if (!servers.equals(before)) {
            onServers.accept(new TreeMap<>(servers));
          }
        });
  }
}
