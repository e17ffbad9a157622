package io.quorate.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.metrics.MicrometerClientMetrics;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.call.Outcome;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The SDK with a meter registry that its user supplies, and with no Micrometer on the class path.
 */
class UserRegistryTest extends SharedCluster {

  @Test
  void callsAreCountedUnderTheUsersTags() {
    MeterRegistry registry = new SimpleMeterRegistry();
    try (Quorate metered = builder().meterRegistry(registry, "app", "shop").connect()) {
      metered.counter("registry/with").add(1);
    }
    var calls = registry.get("quorate.calls").tags("operation", "update", "outcome", "done");
    assertThat(calls.counter().count()).isOne();
    assertThat(registry.getMeters()).allMatch(meter -> "shop".equals(meter.getId().getTag("app")));
  }

  @Test
  void badRegistryOrTagsAreNamed() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder().meterRegistry("text").connect())
        .withMessageContaining("java.lang.String is no MeterRegistry");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder().meterRegistry(new SimpleMeterRegistry(), "app").connect())
        .withMessageContaining("no value");
  }

  @Test
  void recordingAllocatesNothingForACall() {
    ClientMetrics meters =
        MicrometerClientMetrics.on(new PrometheusMeterRegistry(PrometheusConfig.DEFAULT));
    Outcome<Integer> done = new Outcome.Success<>(1);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int calls = 100_000;
    long allocated = 0;
    for (int pass = 0; pass < 2; pass++) { // The first call loads classes.
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < calls; i++) {
        meters.onBatchCompleted(ClientMetrics.Kind.UPDATE, 1, 2);
        meters.onCallEnded(ClientMetrics.Kind.UPDATE, done, 1000L * i);
        meters.onRoundLost();
      }
      allocated = threads.getCurrentThreadAllocatedBytes() - before;
    }
    assertThat(allocated).isLessThan(calls);
  }

  @Test
  void sdkRunsAndBearsReflectionWithoutMicrometer() throws Exception {
    ClassLoader loader = new WithoutMicrometer();
    assertThatThrownBy(() -> loader.loadClass(MeterRegistry.class.getName()))
        .isInstanceOf(ClassNotFoundException.class);
    List<String> reflected = new ArrayList<>(published());
    assertThat(reflected).contains(Quorate.Builder.class.getName());
    reflected.add(
        QuorateClient.class
            .getName()); // Frameworks also reflect over the concrete class of a bean.
    for (String name : reflected) {
      reflectOver(Class.forName(name, true, loader));
    }
    Method use = loader.loadClass(User.class.getName()).getMethod("add", String.class);
    assertThat(use.invoke(null, cluster.endpoints())).isEqualTo(7L);
  }

  /** User code that runs in the class loader without Micrometer. */
  public static final class User {
    private User() {}

    public static long add(String endpoints) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Quorate.builder(endpoints).meterRegistry("text").connect())
          .withMessageContaining("io.micrometer:micrometer-core");
      try (Quorate quorate = Quorate.builder(endpoints).timeout(Duration.ofMinutes(1)).connect()) {
        return quorate.counter("registry/without").add(7);
      }
    }
  }

  private Quorate.Builder builder() {
    return Quorate.builder(cluster.endpoints()).timeout(TIMEOUT);
  }

  private static List<String> published() {
    return new ClassFileImporter()
            .withImportOption(location -> !location.contains("/internal/"))
            .importPackages("io.quorate.client")
            .stream()
            .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
            .map(JavaClass::getName)
            .toList();
  }

  /** Each of these reflective calls loads the types in the signatures that it returns. */
  private static void reflectOver(Class<?> type) {
    Stream.of(type.getDeclaredMethods()).forEach(Method::toGenericString);
    Stream.of(type.getDeclaredFields()).forEach(Field::toGenericString);
    Stream.of(type.getDeclaredConstructors()).forEach(Constructor::toGenericString);
  }

  /** Defines Quorate's classes anew, shares the libraries with its parent, and hides Micrometer. */
  private static final class WithoutMicrometer extends ClassLoader {
    WithoutMicrometer() {
      super(UserRegistryTest.class.getClassLoader());
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve)
        throws ClassNotFoundException {
      if (name.startsWith("io.micrometer.")) {
        throw new ClassNotFoundException(name);
      } else if (!name.startsWith("io.quorate.")) {
        return super.loadClass(name, resolve);
      }
      Class<?> loaded = findLoadedClass(name);
      return loaded != null ? loaded : define(name);
    }

    private Class<?> define(String name) throws ClassNotFoundException {
      try (InputStream in = getResourceAsStream(name.replace('.', '/') + ".class")) {
        if (in == null) {
          throw new ClassNotFoundException(name);
        }
        byte[] bytes = in.readAllBytes();
        return defineClass(name, bytes, 0, bytes.length);
      } catch (IOException e) {
        throw new ClassNotFoundException(name, e);
      }
    }
  }
}
