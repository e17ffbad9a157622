package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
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
   * The commands, in the order of the help. Their names are repeated here, so that finding one does
   * not load the others in order to read their annotations.
   */
  private static final List<Map.Entry<String, Class<?>>> COMMANDS =
      List.of(
          Map.entry("demo", DemoCommand.class),
          Map.entry("dev", DevCommand.class),
          Map.entry("node", NodeCommand.class),
          Map.entry("put", PutCommand.class),
          Map.entry("get", GetCommand.class),
          Map.entry("delete", DeleteCommand.class),
          Map.entry("cas", CasCommand.class),
          Map.entry("renew", RenewCommand.class),
          Map.entry("list", ListCommand.class),
          Map.entry("add", AddCommand.class),
          Map.entry("watch", WatchCommand.class),
          Map.entry("lock", LockCommand.class),
          Map.entry("status", StatusCommand.class),
          Map.entry("member", MemberCommand.class),
          Map.entry("backup", BackupCommand.class),
          Map.entry("restore", RestoreCommand.class),
          Map.entry("check", CheckCommand.class),
          Map.entry("bench", BenchCommand.class),
          Map.entry("completion", CompletionCommand.class));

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
    int status = parser(terminal, args).execute(args);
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
    var named =
        COMMANDS.stream()
            .filter(command -> args.length > 0 && command.getKey().equals(args[0]))
            .toList();
    CommandLine parser = new CommandLine(new Main(terminal));
    (named.isEmpty() ? COMMANDS : named)
        .forEach(command -> parser.addSubcommand(command.getValue()));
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
