package io.quorate.sim;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** Loads the project's classes anew, some of them from sources that it has changed and compiled. */
final class MutantClassLoader extends ClassLoader {
  private static final List<String> MODULES = List.of("universal-construction", "client", "server");

  private final Path directory;

  /** Compiles the changed sources into the directory. */
  MutantClassLoader(List<Replacement> replacements, Path directory) throws IOException {
    super(MutantClassLoader.class.getClassLoader());
    this.directory = directory;
    Set<String> sources = new LinkedHashSet<>();
    for (Replacement replacement : replacements) {
      Path copy = directory.resolve(replacement.className() + ".java");
      Path source = sources.add(copy.toString()) ? sourceOf(copy.getFileName()) : copy;
      Files.writeString(copy, replacement.applyTo(Files.readString(source)));
    }
    List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", directory.toString()));
    arguments.addAll(sources);
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    if (ToolProvider.getSystemJavaCompiler()
            .run(null, null, errors, arguments.toArray(String[]::new))
        != 0) {
      throw new IllegalStateException("the mutant does not compile: " + errors.toString(UTF_8));
    }
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    // The generated messages are large, and depend on nothing that is changed.
    if (!name.startsWith("io.quorate.") || name.startsWith("io.quorate.proto.")) {
      return super.loadClass(name, resolve);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      return loaded != null ? loaded : findClass(name);
    }
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    String file = name.replace('.', '/') + ".class";
    Path changed = directory.resolve(file);
    try (InputStream in =
        Files.exists(changed) ? Files.newInputStream(changed) : getResourceAsStream(file)) {
      if (in == null) {
        throw new ClassNotFoundException(name);
      }
      byte[] bytes = in.readAllBytes();
      return defineClass(name, bytes, 0, bytes.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }

  private static Path sourceOf(Path fileName) throws IOException {
    for (String module : MODULES) {
      try (Stream<Path> files = Files.walk(Path.of("..", module, "src/main/java"))) {
        Optional<Path> found = files.filter(file -> file.endsWith(fileName)).findAny();
        if (found.isPresent()) {
          return found.get();
        }
      }
    }
    throw new IllegalStateException("no module has " + fileName);
  }
}
