package io.quorate;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.InstanceofCheck;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaMethodCall;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ExpiryAndFencing;
import io.quorate.construction.internal.object.RemoteCommand;
import io.quorate.construction.internal.type.CommandSamples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> MODULES =
      List.of(
          "checker",
          "primitives",
          "construction",
          "proto",
          "client",
          "server",
          "cassandra",
          "bench",
          "cli");

  private static final String[] STATE_MACHINES = {
    "io.quorate.construction.internal.loop",
    "io.quorate.construction.internal.call",
    "io.quorate.construction.internal.cell",
    "io.quorate.construction.internal.object",
    "io.quorate.construction.internal.pipelined",
    "io.quorate.construction.internal.type..",
    "io.quorate.construction.internal.maintenance",
    "io.quorate.client.internal.wire",
    "io.quorate.client.internal.quorum",
    "io.quorate.client.internal.watch",
    "io.quorate.client.internal.listing",
    "io.quorate.server.internal.helper",
    "io.quorate.server.internal.replica",
    "io.quorate.server.internal.session",
    "io.quorate.server.internal.watch",
    "io.quorate.server.internal.membership",
    "io.quorate.server.internal.repair",
    "io.quorate.server.internal.maintenance"
  };

  /** These packages also hold the handles that users call, which deal in futures. */
  private static final String[] STATE_MACHINES_WITH_HANDLES = {
    "io.quorate.client.internal.lock",
    "io.quorate.client.internal.queue",
    "io.quorate.client.internal.admin",
    "io.quorate.client.internal.store",
    "io.quorate.client.internal.transaction"
  };

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.quorate");

  /** Each sample is encoded and decoded by a test. A query is never sent to a helper. */
  @Test
  void everyCommandForAHelperHasASampleOfItsFormat() {
    assertThat(
            PRODUCT.stream()
                .filter(type -> !type.isInterface() && !type.isAssignableTo(Command.Query.class))
                .filter(
                    type ->
                        type.isAssignableTo(RemoteCommand.class)
                            || type.isAssignableTo(ExpiryAndFencing.Write.class))
                .map(JavaClass::getName))
        .containsExactlyInAnyOrderElementsOf(
            CommandSamples.types().stream().map(Class::getName).toList());
  }

  @Test
  void moduleUsesOnlyThoseAboveIt() {
    List<String> packages = MODULES.stream().map(module -> "io.quorate." + module + "..").toList();
    for (int i = 1; i < packages.size(); i++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages.subList(0, i).toArray(String[]::new))
          .should()
          .dependOnClassesThat()
          .resideInAPackage(packages.get(i))
          .allowEmptyShould(i == 1)
          .check(PRODUCT);
    }
  }

  /** A public package's factories call its internal packages, which implement its interfaces. */
  @Test
  void packagesHaveNoCycles() {
    slices()
        .matching("io.quorate.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(resideOutsideOfPackage("..internal.."), resideInAPackage("..internal.."))
        .check(PRODUCT);
  }

  @Test
  void replicaKnowsNoTypeOfObject() {
    noClasses()
        .that()
        .resideInAPackage("io.quorate.server.internal.replica")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.quorate.construction.internal.type..")
        .check(PRODUCT);
  }

  @Test
  void commandsAreRecords() {
    classes()
        .that()
        .areAssignableTo(Command.class)
        .and()
        .areNotInterfaces()
        .should()
        .beRecords()
        .check(PRODUCT);
  }

  /** A chain of {@code instanceof} can leave a case out, and the call then never ends. */
  @Test
  void outcomesAreMatchedExhaustively() {
    assertThat(
            PRODUCT.stream()
                .filter(type -> !type.isAssignableTo(Outcome.class))
                .flatMap(type -> type.getInstanceofChecks().stream())
                .filter(check -> check.getRawType().isAssignableTo(Outcome.class))
                .map(InstanceofCheck::getSourceCodeLocation))
        .isEmpty();
  }

  @Test
  void guidesNameOnlyClassesThatExist() throws IOException {
    Set<String> known = new HashSet<>();
    try (Stream<Path> files = Files.walk(Path.of(".."))) {
      files.forEach(file -> known.add(file.getFileName().toString().replace(".java", "")));
    }
    for (String guide : List.of("CONTRIBUTING.md", "docs/design.md", "docs/guarantees.md")) {
      Matcher names =
          Pattern.compile("`([A-Z][a-z]+[A-Za-z]*)[`.]")
              .matcher(Files.readString(Path.of("..", guide)));
      assertThat(names.results().map(name -> name.group(1)))
          .as(guide)
          .isNotEmpty()
          .isSubsetOf(known);
    }
  }

  @Test
  void algorithmsNeedNothingButTheJdkAndDoNoIo() {
    noClasses()
        .that()
        .resideInAnyPackage("io.quorate.primitives..", "io.quorate.construction..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "io.grpc..",
            "io.netty..",
            "com.google..",
            "com.github..",
            "org.slf4j..",
            "java.net..",
            "java.nio.file..",
            "java.nio.channels..")
        .check(PRODUCT);
  }

  @Test
  void protocolsHaveNoIoClocksOrThreads() {
    Set<String> banned =
        Set.of("nanoTime", "currentTimeMillis", "identityHashCode", "random", "now");
    noClasses()
        .that()
        .resideInAnyPackage(STATE_MACHINES)
        .should()
        .dependOnClassesThat()
        .haveNameMatching("java\\.util\\.concurrent\\.(?!Executor$|TimeUnit$).*")
        .check(PRODUCT);
    noClasses()
        .that()
        .resideInAnyPackage(STATE_MACHINES)
        .or()
        .resideInAnyPackage(STATE_MACHINES_WITH_HANDLES)
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "(io\\.grpc|io\\.netty|org\\.rocksdb|java\\.net|java\\.nio\\.file|java\\.security)\\..*"
                + "|java\\.lang\\.Thread|java\\.util\\.(Random|SplittableRandom|Timer)")
        .orShould()
        .callMethodWhere(
            DescribedPredicate.<JavaMethodCall>describe(
                "it reads a clock or draws a number",
                call ->
                    call.getTargetOwner().getPackageName().startsWith("java.")
                        && banned.contains(call.getName())))
        .check(PRODUCT);
  }

  @Test
  void nothingUsesJavaSerialization() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching("java\\.io\\.Object(In|Out)putStream")
        .check(PRODUCT);
  }

  @Test
  void publicSignaturesShowNoInternalType() {
    List<JavaCodeUnit> published =
        PRODUCT.stream()
            .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
            .filter(type -> !type.getPackageName().matches(".*\\.(internal|bench|cli)(\\..*)?"))
            .flatMap(type -> type.getCodeUnits().stream())
            .filter(unit -> unit.getModifiers().contains(JavaModifier.PUBLIC))
            .toList();
    assertThat(published)
        .isNotEmpty()
        .noneMatch(
            unit ->
                unit.getAllInvolvedRawTypes().stream()
                    .anyMatch(type -> type.getName().matches("io\\.quorate\\..*internal\\..*")));
  }
}
