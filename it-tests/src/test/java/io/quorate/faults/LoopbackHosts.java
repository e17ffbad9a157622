package io.quorate.faults;

import io.quorate.client.internal.wire.Address;
import io.quorate.server.internal.node.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Simulates the machines db1 to db9 with loopback addresses. Each process gets a hosts file of its
 * own, so a test can hide a machine from one process.
 */
final class LoopbackHosts {
  static final int PORT = 7401;
  static final int COUNT = 9;

  /** Chosen at random, so that tests that run at once do not collide on the manual's fixed port. */
  private final String subnet;

  private final Path directory;
  private final Map<String, String> addresses = new ConcurrentHashMap<>();
  private final Map<String, Set<String>> unknownTo = new HashMap<>();

  LoopbackHosts(Path directory) {
    Random random = new SecureRandom();
    this.subnet = "127.%d.%d.".formatted(1 + random.nextInt(250), random.nextInt(250));
    this.directory = directory;
    IntStream.rangeClosed(1, COUNT).forEach(n -> addresses.put("db" + n, subnet + n));
    Prerequisites.require(
        canListenAt(subnet + 1), "all of 127.0.0.0/8 has to be loopback, as on Linux");
  }

  Address resolve(String host) {
    return new Address(addresses.get(host), PORT);
  }

  /** Every name and address, as a certificate lists them. */
  String alternativeNames() {
    return IntStream.rangeClosed(1, COUNT)
        .mapToObj(n -> "DNS:db" + n + ",IP:" + subnet + n)
        .collect(Collectors.joining(","));
  }

  /** The hosts file of a node, or of the operator. */
  Path fileOf(String user) {
    return unknownTo.containsKey(user) ? directory.resolve(user + ".hosts") : hide(user);
  }

  /** From now on the user can look up all hosts but these. */
  Path hide(String user, String... hosts) {
    unknownTo.put(user, Set.of(hosts));
    write(user);
    return fileOf(user);
  }

  void reveal(String user) {
    hide(user);
  }

  void giveAddressOf(String spare, String host) {
    addresses.put(host, addresses.remove(spare));
    unknownTo.keySet().forEach(this::write);
  }

  private void write(String user) {
    List<String> lines = new ArrayList<>(List.of("127.0.0.1 localhost"));
    addresses.forEach(
        (host, address) -> {
          if (!unknownTo.get(user).contains(host)) {
            lines.add(address + " " + host);
          }
        });
    try {
      Path draft = Files.write(directory.resolve("hosts.new"), lines);
      Files.move(draft, fileOf(user), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean canListenAt(String address) {
    try {
      Ports.check(new Address(address, PORT));
      return true;
    } catch (UncheckedIOException e) {
      return false;
    }
  }
}
