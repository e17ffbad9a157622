package io.quorate.checker;

import static io.quorate.checker.HistoryBuilder.cas;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.checker.internal.model.ModelRegistry;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Tests each built-in model on a short history in which only the last call is wrong. */
class ModelsTest {
  private static void assertOnlyTheLastIsWrong(String model, HistoryBuilder history) {
    assertThat(ModelRegistry.infer(history.calls())).contains(model);
    assertThat(history.violatingLine(ModelRegistry.named(model))).isEqualTo(history.calls().size());
  }

  @Test
  void register() {
    assertOnlyTheLastIsWrong(
        "register",
        new HistoryBuilder()
            .then(Op.of("read"), null)
            .then(cas(null, 1), true)
            .then(cas(2, 3), false)
            .then(Op.of("read"), 1.0)
            .then(Op.of("write", List.of(2)), null)
            .then(Op.of("read"), List.of(2L))
            .then(cas(1, 4), true));
  }

  @Test
  void keyValue() {
    assertOnlyTheLastIsWrong(
        "key-value",
        new HistoryBuilder()
            .then(Op.of("append", "a").on("k"), null)
            .then(Op.of("append", "b").on("k"), null)
            .then(Op.of("get").on("k"), "ab")
            .then(Op.of("get").on("other"), null)
            .then(Op.of("delete").on("k"), true)
            .then(Op.of("get").on("k"), ""));
  }

  @Test
  void aKeyStartsAsTheEmptyStringWhereNoCallKnowsAbsence() {
    assertOnlyTheLastIsWrong(
        "key-value",
        new HistoryBuilder()
            .then(Op.of("get"), "")
            .then(Op.of("put", "a"), null)
            .then(Op.of("get"), ""));
  }

  @Test
  void counter() {
    assertOnlyTheLastIsWrong(
        "counter",
        new HistoryBuilder()
            .then(Op.of("add", 5), 5)
            .then(Op.of("add", -2), null)
            .then(Op.of("read"), 3)
            .then(Op.of("add", 1), 3));
  }

  @Test
  void aCounterThatFallsIsNotTakenForOneThatOnlyRises() {
    HistoryBuilder history =
        new HistoryBuilder()
            .then(Op.of("add", 5), 5)
            .ok("a", 3, 9, Op.of("add", -2), 3)
            .ok("b", 3, 9, Op.of("read"), 3);
    assertThat(history.violatingLine(Models.counter())).isZero();
  }

  @Test
  void queue() {
    assertOnlyTheLastIsWrong(
        "queue",
        new HistoryBuilder()
            .then(Op.of("dequeue"), null)
            .then(Op.of("enqueue", 1), null)
            .then(Op.of("enqueue", 2), null)
            .then(Op.of("dequeue"), 1)
            .then(Op.of("dequeue"), null));
  }

  @Test
  void stack() {
    assertOnlyTheLastIsWrong(
        "stack",
        new HistoryBuilder()
            .then(Op.of("push", 1), null)
            .then(Op.of("push", 2), null)
            .then(Op.of("pop"), 2)
            .then(Op.of("pop"), 2));
  }

  @Test
  void set() {
    assertOnlyTheLastIsWrong(
        "set",
        new HistoryBuilder()
            .then(Op.of("add", 1), true)
            .then(Op.of("add", 1), false)
            .then(Op.of("add", 2), null)
            .then(Op.of("read"), List.of(2, 1))
            .then(Op.of("remove", 1), true)
            .then(Op.of("contains", 1), false)
            .then(Op.of("read"), List.of(2, 2)));
  }

  @Test
  void mutex() {
    assertOnlyTheLastIsWrong(
        "mutex",
        new HistoryBuilder()
            .then(Op.of("acquire"), null)
            .then(Op.of("acquire"), false)
            .then(Op.of("release"), null)
            .then(Op.of("acquire"), true)
            .then(Op.of("acquire"), null));
  }

  @Test
  void addsAloneCouldBeACounterOrASet() {
    assertThat(ModelRegistry.infer(new HistoryBuilder().then(Op.of("add", 1), null).calls()))
        .isEmpty();
  }

  @Test
  void aCallThatMakesNoSenseIsAnErrorEvenAfterAViolation() {
    HistoryBuilder history =
        new HistoryBuilder().then(Op.of("read"), 9).then(Op.of("cas", 1).on("k"), true);
    assertThatThrownBy(() -> history.violatingLine(Models.register()))
        .isInstanceOf(InvalidCallException.class)
        .hasMessage("line 2: in the register model cas takes [expected, new], not 1");
    assertThatThrownBy(() -> history.violatingLine(Models.queue()))
        .hasMessage("line 1: the queue model has no operation \"read\", only enqueue, dequeue");
    assertThatThrownBy(
            () -> ModelRegistry.infer(new HistoryBuilder().then(Op.of("swap"), 1).calls()))
        .hasMessageStartingWith(
            "line 1: the operation \"swap\" belongs to none of these models: reg");
  }

  @Test
  void arraysAreRefused() {
    assertThatThrownBy(() -> Op.of("write", new byte[1])).hasMessageContaining("arrays");
  }
}
