package io.quorate.client.internal.security;

import io.netty.util.concurrent.FastThreadLocal;
import io.netty.util.internal.InternalThreadLocalMap;
import io.netty.util.internal.PlatformDependent;
import java.util.function.Supplier;

/**
 * Keeps Netty from leaving references to itself in the JVM. Each would keep an application's class
 * loader alive after the application has been undeployed.
 */
public final class NettySetup {
  /** In the shaded jar this name is relocated too, and so concerns our copy alone. */
  private static final String FLIGHT_RECORDER = "io.netty.jfr.enabled";

  static {
    // For its flight-recorder events Netty registers a listener that cannot be removed. The user's
    // own setting of the property stands.
    if (System.getProperty(FLIGHT_RECORDER) == null) {
      System.setProperty(FLIGHT_RECORDER, "false");
      try {
        PlatformDependent.javaVersion(); // This class reads the property when it is loaded.
      } finally {
        System.clearProperty(FLIGHT_RECORDER);
      }
    }
  }

  private NettySetup() {}

  /**
   * Runs code that uses Netty on a user's thread, and removes the thread-local values that this
   * leaves. A thread that had some already belongs to another user of Netty, and keeps them.
   */
  public static <T> T onUsersThread(Supplier<T> code) {
    boolean usedBefore = InternalThreadLocalMap.getIfSet() != null;
    try {
      return code.get();
    } finally {
      if (!usedBefore) {
        FastThreadLocal.removeAll();
      }
    }
  }
}
