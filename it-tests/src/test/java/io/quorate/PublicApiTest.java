package io.quorate;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Compares the public API with its listing in docs/public-api.txt, so that no change goes unseen.
 */
class PublicApiTest {
  private static final Path LISTING = Path.of("../docs/public-api.txt");
  private static final String REWRITE =
      "mvn -Dquick -pl it-tests -am test -Dtest=PublicApiTest -Dsurefire.failIfNoSpecifiedTests=false -Dapi.rewrite";

  /**
   * The modules with a Java API. The others are programs, or code generated from the .proto files.
   */
  private static final List<String> LIBRARIES =
      List.of("checker", "primitives", "universal-construction", "client", "server", "cassandra");

  private static final Pattern PACKAGE = Pattern.compile("\\b([a-z][a-z0-9]*\\.)+(?=[A-Z])");

  /** Each public top-level type, with its source file. */
  private static final Map<Class<?>, Path> SOURCES = new HashMap<>();

  @BeforeAll
  static void findTypes() throws IOException, ClassNotFoundException {
    for (String module : LIBRARIES) {
      Path root = Path.of("..", module, "src/main/java");
      try (Stream<Path> files = Files.walk(root)) {
        for (Path file : files.filter(f -> f.toString().endsWith(".java")).toList()) {
          String name =
              root.relativize(file)
                  .toString()
                  .replace(File.separatorChar, '.')
                  .replaceFirst("\\.java$", "");
          if (!name.contains(".internal.") && !name.endsWith("-info")) {
            SOURCES.put(Class.forName(name, false, PublicApiTest.class.getClassLoader()), file);
          }
        }
      }
    }
    SOURCES.keySet().removeIf(type -> !isVisible(type));
  }

  @Test
  void apiIsAsListed() throws IOException {
    List<String> lines = types().flatMap(PublicApiTest::describe).toList();
    if (System.getProperty("api.rewrite") != null) {
      Files.writeString(LISTING, String.join("\n", lines) + "\n");
    }
    assertThat(LISTING)
        .as("A line that goes or changes may break users. If that is meant: %s", REWRITE)
        .hasContent(String.join("\n", lines));
  }

  /** The shaded jar has its own copy of most libraries, which users could not name. */
  @Test
  void apiShowsNoInternalTypeAndNoneThatIsRelocated() {
    assertThat(types().flatMap(type -> Stream.concat(supertypesOf(type), membersOf(type))))
        .isNotEmpty()
        .noneMatch(
            Pattern.compile(
                    "\\.internal\\.|io\\.(grpc|netty|quorate\\.proto)|com\\.(google|github)")
                .asPredicate());
  }

  @Test
  void packagesAndTypesHaveJavadoc() throws IOException {
    for (Path source : SOURCES.values()) {
      for (Path file : List.of(source, source.resolveSibling("package-info.java"))) {
        assertThat(Files.readString(file)).as(file.toString()).containsPattern("(?m)^/\\*\\*");
      }
    }
  }

  private static Stream<Class<?>> types() {
    return SOURCES.keySet().stream()
        .flatMap(type -> Stream.of(type.getNestMembers()))
        .filter(PublicApiTest::isVisible)
        .sorted(
            Comparator.<Class<?>, String>comparing(Class::getPackageName)
                .thenComparing(Class::getName));
  }

  private static Stream<String> describe(Class<?> type) {
    String supertypes = supertypesOf(type).collect(joining(", "));
    String header =
        type.toGenericString() + (supertypes.isEmpty() ? "" : " : " + shorten(supertypes));
    Stream<String> members =
        membersOf(type).map(member -> "  " + shorten(member.replace(type.getName() + ".", "")));
    return Stream.concat(Stream.of(header.replace("public ", "")), members.sorted());
  }

  private static Stream<String> supertypesOf(Class<?> type) {
    return Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .filter(supertype -> !supertype.equals(Object.class))
        .map(Type::getTypeName);
  }

  private static Stream<String> membersOf(Class<?> type) {
    return Stream.of(
            Stream.of(type.getDeclaredFields())
                .filter(PublicApiTest::isVisible)
                .map(Field::toGenericString),
            Stream.of(type.getDeclaredConstructors())
                .filter(PublicApiTest::isVisible)
                .map(Constructor::toGenericString),
            Stream.of(type.getDeclaredMethods())
                .filter(PublicApiTest::isVisible)
                .map(Method::toGenericString))
        .flatMap(members -> members);
  }

  private static String shorten(String text) {
    return PACKAGE.matcher(text).replaceAll("").replaceAll("\\b(public|synchronized) ", "");
  }

  private static boolean isVisible(Member member) {
    return !member.isSynthetic() && isVisible(member.getModifiers());
  }

  private static boolean isVisible(Class<?> type) {
    return isVisible(type.getModifiers())
        && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}
