package example;

import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Runs {@link Deployed} in a class loader of its own, as a servlet container would, and tells
 * whether the loader can then be collected. The thread that ran it lives on, like a container's.
 * The arguments are the class path, and then those of the application.
 */
public class Unload {
  public static void main(String[] args) throws Exception {
    WeakReference<ClassLoader> loader = deploy(args[0], List.of(args).subList(1, args.length));
    for (int i = 0; i < 60 && loader.get() != null; i++) {
      System.gc();
      Thread.sleep(250);
    }
    System.out.println(loader.get() == null ? "collected" : "still alive");
  }

  @SuppressWarnings("unchecked")
  private static WeakReference<ClassLoader> deploy(String classPath, List<String> args)
      throws Exception {
    List<URL> jars = new ArrayList<>();
    for (String jar : classPath.split(":")) {
      jars.add(Path.of(jar).toUri().toURL());
    }
    try (var loader =
        new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Thread.currentThread().setContextClassLoader(loader);
      ((Consumer<List<String>>) loader.loadClass("example.Deployed").getConstructor().newInstance())
          .accept(args);
      return new WeakReference<>(loader);
    } finally {
      Thread.currentThread().setContextClassLoader(null);
    }
  }
}
