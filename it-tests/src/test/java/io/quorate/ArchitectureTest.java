package io.quorate;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaMethodCall;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Set;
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
    "io.quorate.construction.internal.cell",
    "io.quorate.construction.internal.pipelined",
    "io.quorate.construction.internal.types",
    "io.quorate.client.internal.quorum",
    "io.quorate.construction.internal.lease",
    "io.quorate.construction.internal.queue",
    "io.quorate.client.internal.hints",
    "io.quorate.client.internal.leases",
    "io.quorate.client.internal.members",
    "io.quorate.server.internal.members",
    "io.quorate.server.internal.replica",
    "io.quorate.server.internal.steward"
  };

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.quorate");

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
        .haveNameMatching(
            "(io\\.grpc|io\\.netty|org\\.rocksdb|java\\.net|java\\.nio\\.file|java\\.security)\\..*"
                + "|java\\.lang\\.Thread|java\\.util\\.(Random|SplittableRandom|Timer)"
                + "|java\\.util\\.concurrent\\.(?!Executor$|TimeUnit$).*")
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
