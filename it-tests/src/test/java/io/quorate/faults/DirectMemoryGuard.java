package io.quorate.faults;

import io.netty.util.internal.PlatformDependent;
import io.quorate.cli.Main;
import io.quorate.client.internal.grpc.NamedThreadFactory;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;

/**
 * Ends a JVM that uses too much direct memory. The JVM's own limit would not show that: Netty
 * catches the error and closes a connection, which looks just like the protection under test.
 */
final class DirectMemoryGuard {
  private static final int NODE_MIB = 160;

  private DirectMemoryGuard() {}

  /** Runs the quorate command under the guard. */
  public static void main(String[] arguments) {
    start(NODE_MIB);
    Main.main(arguments);
  }

  static void start(long limitMib) {
    new NamedThreadFactory("memory-watch").newThread(() -> watch(limitMib)).start();
  }

  private static void watch(long limitMib) {
    BufferPoolMXBean direct =
        ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
            .filter(pool -> pool.getName().equals("direct"))
            .findAny()
            .orElseThrow();
    long peakMib = 0;
    while (peakMib <= limitMib) {
      // The version of Java decides which of these two counters includes Netty's buffers.
      long mib = Math.max(direct.getMemoryUsed(), PlatformDependent.usedDirectMemory()) >> 20;
      if (mib > peakMib) {
        peakMib = mib;
        System.err.println("Direct memory has reached " + mib + " of " + limitMib + " MiB");
      }
      Await.pause(Duration.ofMillis(5));
    }
    Runtime.getRuntime().halt(1);
  }
}
