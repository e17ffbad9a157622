import io.quorate.client.Quorate;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Objects;

/** Assertions, for programs that have only the SDK on their class path. */
final class Expect {
  private Expect() {}

  static void equal(Object expected, Object actual) {
    if (!Objects.equals(expected, actual)) {
      throw new AssertionError("expected " + expected + ", but got " + actual);
    }
  }

  static void that(boolean condition) {
    equal(true, condition);
  }

  static void failure(Class<? extends RuntimeException> expected, Runnable call) {
    try {
      call.run();
    } catch (RuntimeException e) {
      if (expected.isInstance(e)) {
        return;
      }
      throw e;
    }
    throw new AssertionError("expected " + expected.getSimpleName());
  }

  /** The two builds may have the same version, so only its folder tells which SDK is running. */
  static void intendedSdk() throws URISyntaxException {
    Path jar = Path.of(Quorate.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    equal(Path.of(System.getProperty("expected.lib")), jar.getParent());
  }
}
