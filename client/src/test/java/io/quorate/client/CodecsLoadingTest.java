package io.quorate.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.construction.internal.codec.StoredState;
import io.quorate.primitives.Codec;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.WeakReference;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

/** The codecs in class loaders of their own, as in an application server. */
class CodecsLoadingTest {
  public record Note(Instant at, List<String> lines) {}

  /** Reads a state with an unknown field and writes it, which uses every cache that there is. */
  public static final class Update implements Consumer<Class<?>> {
    @Override
    public void accept(Class<?> type) {
      update(Codecs.json(type));
    }

    private static <T> void update(Codec<T> codec) {
      StoredState<T> state = new StoredState<>(codec, "{\"x\":1}".getBytes(StandardCharsets.UTF_8));
      state.replaceWith(codec.decode("{\"lines\":[]}".getBytes(StandardCharsets.UTF_8)));
    }
  }

  @Test
  void codecsLoadWithoutJackson() throws ReflectiveOperationException {
    ClassLoader loader =
        new Reloader(
            name -> name.startsWith("io.quorate."), name -> name.startsWith("com.fasterxml."));
    Class<?> codecs = Class.forName(Codecs.class.getName(), true, loader);
    assertThat(List.of(codecs.getDeclaredMethods())).map(Method::toGenericString).isNotEmpty();
    assertThat(codecs.getMethod("strings").invoke(null)).isNotNull();
    assertThatThrownBy(() -> codecs.getMethod("json", Class.class).invoke(null, Note.class))
        .cause()
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("jackson-databind");
  }

  @Test
  void usersClassDoesNotKeepTheSdksLoader() throws Exception {
    assertCollected(updateWithReloadedSdk());
  }

  @Test
  void sdkDoesNotKeepTheUsersLoader() throws Exception {
    assertCollected(updateReloadedRecord());
  }

  @SuppressWarnings("unchecked") // It is a copy of Update.
  private static WeakReference<ClassLoader> updateWithReloadedSdk()
      throws ReflectiveOperationException {
    ClassLoader loader =
        new Reloader(
            name -> name.matches("(io\\.quorate|com\\.fasterxml)\\..*") && !name.endsWith("$Note"),
            name -> false);
    Object update = loader.loadClass(Update.class.getName()).getConstructor().newInstance();
    ((Consumer<Class<?>>) update).accept(Note.class);
    return new WeakReference<>(loader);
  }

  private static WeakReference<ClassLoader> updateReloadedRecord() throws ClassNotFoundException {
    ClassLoader loader =
        new Reloader(name -> name.startsWith(CodecsLoadingTest.class.getName()), name -> false);
    new Update().accept(loader.loadClass(Note.class.getName()));
    return new WeakReference<>(loader);
  }

  private static void assertCollected(WeakReference<ClassLoader> loader) throws Exception {
    // JDK 17 itself keeps the last record class whose equals or hashCode it linked, so link
    // another.
    Class<?> other =
        new Reloader(Note.class.getName()::equals, name -> false).loadClass(Note.class.getName());
    Constructor<?> constructor = other.getConstructors()[0];
    assertThat(constructor.newInstance(null, null))
        .isEqualTo(constructor.newInstance(null, null))
        .hasSameHashCodeAs(constructor.newInstance(null, null));
    for (int i = 0; i < 50 && loader.get() != null; i++) {
      System.gc();
      Thread.sleep(10);
    }
    assertThat(loader.get()).isNull();
  }

  /** Has its own copy of some classes, and hides others. */
  private static final class Reloader extends ClassLoader {
    private final Predicate<String> own;
    private final Predicate<String> hidden;

    Reloader(Predicate<String> own, Predicate<String> hidden) {
      super(CodecsLoadingTest.class.getClassLoader());
      this.own = own;
      this.hidden = hidden;
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve)
        throws ClassNotFoundException {
      if (hidden.test(name)) {
        throw new ClassNotFoundException(name);
      }
      if (!own.test(name)) {
        return super.loadClass(name, resolve);
      }
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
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
