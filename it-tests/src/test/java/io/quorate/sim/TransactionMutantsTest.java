package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Plants each {@link TransactionMutant} in a copy of the production code, and sees it caught. Only
 * a failed assertion on what clients saw counts, and a scenario that gets stuck does not.
 */
@Tag("slow")
class TransactionMutantsTest {
  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource
  void mutantFailsItsScenario(TransactionMutant mutant) throws IOException {
    ClassLoader loader = new MutantClassLoader(mutant.replacements, directory);

    assertThatThrownBy(() -> run(loader, mutant.scenario))
        .isInstanceOf(InvocationTargetException.class)
        .cause()
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("\"absent\"");
  }

  @Test
  void harmlessChangePassesEveryScenario() throws IOException, ReflectiveOperationException {
    Replacement harmless = new Replacement("ReadSet", "final class ReadSet", "class ReadSet");
    ClassLoader loader = new MutantClassLoader(List.of(harmless), directory);

    for (TransactionMutant mutant : TransactionMutant.values()) {
      run(loader, mutant.scenario);
    }
  }

  private static void run(ClassLoader loader, String scenario) throws ReflectiveOperationException {
    Class<?> type = loader.loadClass(TransactionRulesTest.class.getName());
    Constructor<?> constructor = type.getDeclaredConstructor();
    constructor.setAccessible(true);
    Object test = constructor.newInstance();
    try {
      invoke(type.getDeclaredMethod(scenario), test);
    } finally {
      invoke(type.getSuperclass().getDeclaredMethod("killClients"), test);
    }
  }

  private static void invoke(Method method, Object test) throws ReflectiveOperationException {
    method.setAccessible(true);
    method.invoke(test);
  }
}
