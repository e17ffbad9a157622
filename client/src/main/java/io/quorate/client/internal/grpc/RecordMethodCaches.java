package io.quorate.client.internal.grpc;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.runtime.ObjectMethods;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Java 17 remembers the last record whose {@code equals}, {@code hashCode} or {@code toString} it
 * has linked, in static method handles. If that record is ours, our class loader stays alive.
 */
final class RecordMethodCaches {
  private static final Logger LOG = LoggerFactory.getLogger(RecordMethodCaches.class);

  private RecordMethodCaches() {}

  /** Links the three methods for a class of the JDK, which then takes the place of ours. */
  static void clear() {
    if (ClassLoader.getSystemClassLoader().equals(RecordMethodCaches.class.getClassLoader())) {
      return; // That loader lives as long as the JVM.
    }
    MethodHandle component = MethodHandles.identity(String.class);
    for (String method : List.of("equals", "hashCode", "toString")) {
      try {
        ObjectMethods.bootstrap(
            MethodHandles.lookup(), method, MethodHandle.class, String.class, "value", component);
      } catch (Throwable refused) {
        LOG.debug("This JVM links the methods of records in another way", refused);
      }
    }
  }
}
