package io.quorate.cli;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.common.collect.Lists;
import io.quorate.client.Lease;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Quorate;
import io.quorate.client.QuorateException;
import io.quorate.client.Semaphore;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Stack;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs another program while it holds a lock, and stops it if the lock is lost. */
@Command(
    name = "lock",
    showEndOfOptionsDelimiterInUsageHelp = true,
    description = {
      "Run a command under a lock, with its token in QUORATE_FENCING_TOKEN.",
      "Exits with the command's status; with 1 if the wait passes; and with 4 if the lock is lost, which stops the command."
    },
    footer = {
      "%nExamples:",
      "  quorate lock deploy -- ./deploy.sh production",
      "  quorate lock --wait 0 nightly -- ./report.sh    # unless it runs elsewhere"
    })
final class LockCommand extends ClientCommand {
  /** The exit status that shells use for a command that cannot be run. */
  private static final int CANNOT_RUN = 127;

  /** After a signal the lease is still renewed, so the command can take its time. */
  private static final Duration GRACE_AFTER_SIGNAL = Duration.ofSeconds(10);

  @Parameters(index = "0", paramLabel = "NAME")
  String name;

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "COMMAND",
      parameterConsumer = RemainingWords.class,
      description = "From its name on, every word is the command's.")
  List<String> command;

  @Option(
      names = "--lease",
      paramLabel = "TIME",
      description = "How long the lock outlives this process if it dies. Default: 10s.")
  Duration lease = LeaseSpec.DEFAULT_LEASE;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description = "Give up after this time. 0 only tries. Default: never.")
  @Nullable Duration wait;

  @Option(
      names = "--permits",
      paramLabel = "N",
      description = "Take a permit of a semaphore that has N, in place of a lock.")
  @Nullable Integer permits;

  @Override
  public Integer call() {
    ProcessTree.checkEncodable(command);
    try (ShutdownSignal signals = new ShutdownSignal();
        Quorate quorate = client()) {
      return run(quorate, signals);
    }
  }

  private int run(Quorate quorate, ShutdownSignal signals) {
    Semaphore lock =
        permits == null ? quorate.lock(name, lease) : quorate.semaphore(name, permits, lease);
    Optional<Lease> held;
    try {
      held =
          signals.runInterruptibly(
              () -> wait == null ? Optional.of(lock.acquire()) : lock.tryAcquire(wait));
    } catch (UnavailableException | OutcomeUnknownException e) {
      if (signals.arrived().isDone()) {
        awaitWithdrawal(lock);
      } else {
        terminal().printError("the command was not run: " + e.getMessage());
      }
      return ExitStatus.UNAVAILABLE;
    }
    if (held.isEmpty()) {
      return printNegative(
          new JsonLine().with("name", name).with("acquired", false),
          Strings.quote(name) + " is held");
    }
    try (Lease acquired = held.get()) {
      return signals.arrived().isDone()
          ? ExitStatus.NO
          : signals.exitWith(runUnder(acquired, signals));
    }
  }

  /**
   * Waits until the interrupted acquire has left the lock's queue. A client's calls on one name run
   * in order, so this call ends only after that.
   */
  private static void awaitWithdrawal(Semaphore lock) {
    try {
      lock.tryAcquire().ifPresent(Lease::close);
    } catch (QuorateException ignored) {
      // Its entry in the queue expires by itself.
    }
  }

  private int runUnder(Lease held, ShutdownSignal signals) {
    ProcessTree tree;
    try {
      tree = new ProcessTree(command, "QUORATE_FENCING_TOKEN", Long.toString(held.token()));
    } catch (IOException e) {
      String why = String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage());
      terminal().printError("cannot run " + Strings.quote(command.get(0)) + ": " + why);
      return CANNOT_RUN;
    }
    tree.awaitExitOr(CompletableFuture.anyOf(held.lost(), signals.arrived()));
    if (signals.arrived().isDone() || !held.isHeld()) {
      // A loss is reported a fifth of a lease before the lease can expire. The command gets half of
      // that time to exit before it is killed.
      Executor afterDelay = CompletableFuture.delayedExecutor(lease.toNanos() / 10, NANOSECONDS);
      CompletableFuture<Object> force = held.lost().thenApplyAsync(why -> why, afterDelay);
      tree.stop(force.completeOnTimeout(true, GRACE_AFTER_SIGNAL.toNanos(), NANOSECONDS));
    }
    if (held.isHeld()) {
      return tree.status();
    }
    terminal()
        .printError(Strings.quote(name) + " was lost while the command ran: " + held.lost().join());
    return ExitStatus.UNKNOWN;
  }

  /** Takes all remaining words for the user's command, before the parser can see flags in them. */
  static final class RemainingWords implements IParameterConsumer {
    @Override
    public void consumeParameters(Stack<String> args, ArgSpec parameter, CommandSpec command) {
      parameter.setValue(new ArrayList<>(Lists.reverse(args)));
      args.clear();
    }
  }
}
