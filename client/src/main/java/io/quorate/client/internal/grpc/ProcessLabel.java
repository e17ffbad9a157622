package io.quorate.client.internal.grpc;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;

/** How this process shows to an operator who inspects a lock. It is worked out on first use. */
final class ProcessLabel {
  private static final int MAX_HOST_CHARACTERS = 100;

  static final String TEXT = ProcessHandle.current().pid() + "@" + shortened(hostName());

  private ProcessLabel() {}

  /** Asking the JDK comes last, because it may wait for a name server. */
  private static String hostName() {
    try {
      Path linux = Path.of("/proc/sys/kernel/hostname");
      if (Files.isReadable(linux)) {
        return Files.readAllLines(linux).stream().findFirst().orElse("unknown");
      }
      String windows = System.getenv("COMPUTERNAME");
      return windows != null ? windows : InetAddress.getLocalHost().getHostName();
    } catch (IOException e) {
      return "unknown";
    }
  }

  /** A label has at most 128 bytes. A host's name is ASCII, and has up to 253 with its domain. */
  private static String shortened(String host) {
    String ascii = host.replaceAll("[^!-~]", "?");
    return ascii.substring(0, Math.min(ascii.length(), MAX_HOST_CHARACTERS));
  }
}
