package io.quorate.faults;

import io.quorate.client.Quorate;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/**
 * A client that runs in a JVM with a small heap. It connects, waits for a byte of input, and then
 * writes four times as much as its heap holds.
 */
final class BulkWriter {
  static final int MEMORY_MIB = 40;
  static final String READY = "connected";

  private static final int VALUE_BYTES = 128 << 10;
  private static final int IN_FLIGHT = 8;

  private BulkWriter() {}

  public static void main(String[] endpoints) throws IOException {
    DirectMemoryGuard.start(MEMORY_MIB);
    try (Quorate quorate = Quorate.builder(endpoints[0]).timeout(Await.TIMEOUT).connect()) {
      IntStream.range(0, 50).forEach(i -> quorate.counter("bulk").add(1));
      System.out.println(READY);
      if (System.in.read() < 0) {
        throw new IOException("the test has ended");
      }
      byte[] value = new byte[VALUE_BYTES];
      for (long bytes = 0; bytes < (4L << 20) * MEMORY_MIB; bytes += IN_FLIGHT * VALUE_BYTES) {
        CompletableFuture.allOf(
                IntStream.range(0, IN_FLIGHT)
                    .mapToObj(key -> quorate.keyValue().putAsync("bulk/" + key, value))
                    .toArray(CompletableFuture<?>[]::new))
            .join();
      }
    }
  }
}
