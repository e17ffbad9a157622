package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import org.slf4j.bridge.SLF4JBridgeHandler;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The entry point of the quorate command. */
@Command(
    name = "quorate",
    description = "A leaderless, linearizable key-value and shared-object service.",
    footer = {
      "%nExamples:",
      "  quorate dev    # a cluster on this machine, until Ctrl-C",
      "  quorate put config/colour blue",
      "  quorate get config/colour",
      "  quorate get --help"
    },
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Main.Version.class)
public final class Main {
  /**
   * The commands, in the order of the help. Each class is named after its command, so that finding
   * one does not need to read the others' annotations.
   */
  private static final List<Class<?>> COMMANDS =
      List.of(
          DemoCommand.class,
          DevCommand.class,
          NodeCommand.class,
          PutCommand.class,
          GetCommand.class,
          DeleteCommand.class,
          CasCommand.class,
          RenewCommand.class,
          ListCommand.class,
          InspectCommand.class,
          AddCommand.class,
          TxnCommand.class,
          WatchCommand.class,
          LockCommand.class,
          StatusCommand.class,
          MemberCommand.class,
          ExportCommand.class,
          ImportCommand.class,
          BackupCommand.class,
          RestoreCommand.class,
          CheckCommand.class,
          BenchCommand.class,
          CompletionCommand.class);

  private final Terminal terminal;

  private Main(Terminal terminal) {
    this.terminal = terminal;
  }

  public static void main(String[] args) {
    routeLogs();
    System.exit(run(Terminal.system(), ExactArguments.exact(args)));
  }

  /** Sends gRPC's logs, which use java.util.logging, to SLF4J. */
  static void routeLogs() {
    SLF4JBridgeHandler.removeHandlersForRootLogger();
    SLF4JBridgeHandler.install();
  }

  static int run(Terminal terminal, String... args) {
    String[] words = CommandWords.normalize(args);
    int status = parser(terminal, words).execute(words);
    if (terminal.out().checkError() && status == ExitStatus.DONE) {
      terminal.printError("cannot write to standard output");
      return ExitStatus.FAULT;
    }
    return status;
  }

  /**
   * Makes a parser that knows only the command which the arguments begin with, or all commands if
   * they begin with none. Adding a command loads every class that it mentions, which for some
   * commands is the whole server.
   */
  static CommandLine parser(Terminal terminal, String... args) {
    String first = args.length > 0 ? args[0] : "";
    var named = COMMANDS.stream().filter(command -> nameOf(command).equals(first)).toList();
    CommandLine parser = new CommandLine(new Main(terminal));
    (named.isEmpty() ? COMMANDS : named).forEach(parser::addSubcommand);
    return parser
        .setExpandAtFiles(false) // A key or a value may begin with '@'.
        .setPosixClusteredShortOptionsAllowed(false) // Otherwise -hello would ask for help.
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(Duration.class, DurationParser::parse)
        .setDefaultValueProvider(new EnvironmentDefaults(terminal.environment()))
        .setOut(new PrintWriter(terminal.out(), true, UTF_8))
        .setErr(new PrintWriter(terminal.err(), true, UTF_8))
        .setParameterExceptionHandler((e, words) -> UsageErrors.report(terminal, e, words))
        .setExecutionStrategy(Main::execute)
        .setExecutionExceptionHandler((e, command, parsed) -> failed(terminal, e));
  }

  Terminal terminal() {
    return terminal;
  }

  private static String nameOf(Class<?> command) {
    return command.getSimpleName().replace("Command", "").toLowerCase(Locale.ROOT);
  }

  private static int execute(ParseResult parsed) {
    UsageErrors.refuseHelpBesideArguments(parsed);
    return new CommandLine.RunLast().execute(parsed);
  }

  private static int failed(Terminal terminal, Exception e) {
    Throwable cause = e instanceof CompletionException && e.getCause() != null ? e.getCause() : e;
    int status = ExitStatus.of(cause);
    if (status == ExitStatus.FAULT) {
      cause.printStackTrace(terminal.err());
    } else {
      terminal.printError(String.valueOf(cause.getMessage()));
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
