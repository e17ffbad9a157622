import static japicmp.model.JApiCompatibilityChangeType.METHOD_ABSTRACT_ADDED_IN_IMPLEMENTED_INTERFACE;
import static japicmp.model.JApiCompatibilityChangeType.METHOD_ADDED_TO_INTERFACE;
import static java.util.stream.Collectors.toSet;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.filter.ClassFilter;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChange;
import japicmp.model.JApiMethod;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Has japicmp compare the release's public types with the new ones, and fails if a change could
 * stop a user's program from linking or from compiling. The arguments are the release's {@code
 * public-api.txt}, its class path, and the new class path.
 */
class CompareApi {
  public static void main(String[] args) throws IOException {
    Set<String> listed = typesIn(Path.of(args[0]));
    List<JApiClass> types =
        compare(listed, List.of(args[1].split(":")), List.of(args[2].split(":")));
    long found = types.stream().filter(type -> type.getOldClass().isPresent()).count();
    if (found == 0 || found != listed.size()) {
      throw new IllegalStateException(
          "the release has " + found + " of " + listed.size() + " types");
    }
    List<String> breaks = types.stream().flatMap(type -> breaksOf(type).stream()).toList();
    if (!breaks.isEmpty()) {
      breaks.forEach(System.err::println);
      System.exit(1);
    }
    System.out.println("ok: " + found + " public types are compatible");
  }

  /** In the listing, members are indented and types are not. */
  private static Set<String> typesIn(Path listing) throws IOException {
    return Files.readAllLines(listing).stream()
        .filter(line -> !line.startsWith(" "))
        .map(line -> line.replaceFirst(".*?(io\\.quorate\\.[\\w.$]+).*", "$1"))
        .collect(toSet());
  }

  private static List<JApiClass> compare(
      Set<String> types, List<String> before, List<String> after) {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    options.setOldClassPath(before);
    options.setNewClassPath(after);
    options.getFilters().getIncludes().add((ClassFilter) type -> types.contains(type.getName()));
    return new JarArchiveComparator(options).compare(ownJars(before), ownJars(after));
  }

  private static List<JApiCmpArchive> ownJars(List<String> classPath) {
    return classPath.stream()
        .map(File::new)
        .filter(jar -> jar.getName().startsWith("quorate-"))
        .map(jar -> new JApiCmpArchive(jar, "n.a."))
        .toList();
  }

  private static List<String> breaksOf(JApiClass type) {
    String name = type.getFullyQualifiedName();
    List<String> breaks = new ArrayList<>();
    addBreaks(breaks, name, "", type);
    addBreaks(breaks, name, ", its superclass", type.getSuperclass());
    type.getInterfaces()
        .forEach(i -> addBreaks(breaks, name, ", as " + i.getFullyQualifiedName(), i));
    Stream.<JApiBehavior>concat(type.getConstructors().stream(), type.getMethods().stream())
        .forEach(
            method -> {
              String part = "." + method.getName() + "()";
              addBreaks(breaks, name, part, method);
              method.getParameters().forEach(parameter -> addBreaks(breaks, name, part, parameter));
              if (method instanceof JApiMethod returning) {
                addBreaks(breaks, name, part, returning.getReturnType());
              }
            });
    type.getFields().forEach(f -> addBreaks(breaks, name, "." + f.getName(), f));
    return breaks;
  }

  private static void addBreaks(
      List<String> breaks, String type, String part, JApiCompatibility changed) {
    changed.getCompatibilityChanges().stream()
        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
        .filter(change -> !isAllowed(type, change))
        .filter(change -> !isWiderBound(type + part, change))
        .forEach(change -> breaks.add(type + part + ": " + change.getType()));
  }

  /**
   * The SDK's interfaces may gain methods, as install.md says, except those that users implement.
   */
  private static boolean isAllowed(String type, JApiCompatibilityChange change) {
    boolean onlyCalled = type.startsWith("io.quorate.client.") && !type.endsWith("Listener");
    return onlyCalled
        && (change.getType() == METHOD_ADDED_TO_INTERFACE
            || change.getType() == METHOD_ABSTRACT_ADDED_IN_IMPLEMENTED_INTERFACE);
  }

  /**
   * The release's {@code Codecs.json} has the bound {@code R extends Record}, which shuts out
   * sealed interfaces. Without it every call still compiles and links, but japicmp counts any other
   * bound as a break.
   */
  private static boolean isWiderBound(String member, JApiCompatibilityChange change) {
    return member.equals("io.quorate.client.Codecs.json()")
        && change.isBinaryCompatible()
        && change.getType().name().contains("GENERIC");
  }
}
