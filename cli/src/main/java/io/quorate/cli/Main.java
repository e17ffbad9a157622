package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import org.slf4j.bridge.SLF4JBridgeHandler;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The entry point of the quorate command. */
@Command(
    name = "quorate",
    description = "A leaderless, linearizable key-value and shared-object service.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    subcommands = {
      DemoCommand.class,
      DevCommand.class,
      NodeCommand.class,
      PutCommand.class,
      GetCommand.class,
      DeleteCommand.class,
      CasCommand.class,
      RenewCommand.class,
      ListCommand.class,
      AddCommand.class,
      WatchCommand.class,
      LockCommand.class,
      StatusCommand.class,
      MemberCommand.class,
      BackupCommand.class,
      RestoreCommand.class,
      CheckCommand.class,
      BenchCommand.class,
      CompletionCommand.class,
    })
public final class Main {
  private final Terminal terminal;

  private Main(Terminal terminal) {
    this.terminal = terminal;
  }

  public static void main(String[] args) {
    SLF4JBridgeHandler.removeHandlersForRootLogger();
    SLF4JBridgeHandler.install();
    System.exit(run(Terminal.system(), Arguments.exact(args)));
  }

  static int run(Terminal terminal, String... args) {
    int status =
        new CommandLine(new Main(terminal))
            .setExpandAtFiles(false) // A key or a value may begin with '@'.
            .setCaseInsensitiveEnumValuesAllowed(true)
            .registerConverter(Duration.class, Durations::parse)
            .setDefaultValueProvider(new EnvironmentDefaults(terminal.environment()))
            .setOut(new PrintWriter(terminal.out(), true, UTF_8))
            .setErr(new PrintWriter(terminal.err(), true, UTF_8))
            .setParameterExceptionHandler((e, ignored) -> badUsage(terminal, e))
            .setExecutionExceptionHandler((e, command, parsed) -> failed(terminal, e))
            .execute(args);
    if (terminal.out().checkError() && status == ExitStatus.DONE) {
      terminal.complain("cannot write to standard output");
      return ExitStatus.FAULT;
    }
    return status;
  }

  Terminal terminal() {
    return terminal;
  }

  private static int badUsage(Terminal terminal, ParameterException e) {
    terminal.complain(String.valueOf(e.getMessage()));
    String command = e.getCommandLine().getCommandSpec().qualifiedName();
    terminal.err().println("See '" + command + " --help'.");
    return ExitStatus.BAD_INPUT;
  }

  private static int failed(Terminal terminal, Exception e) {
    Throwable cause = e instanceof CompletionException && e.getCause() != null ? e.getCause() : e;
    int status = ExitStatus.of(cause);
    if (status == ExitStatus.FAULT) {
      cause.printStackTrace(terminal.err());
    } else {
      terminal.complain(String.valueOf(cause.getMessage()));
    }
    return status;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"quorate " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
