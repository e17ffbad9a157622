package io.quorate.cli;

import static com.google.common.base.Preconditions.checkArgument;

import io.quorate.client.ObjectInfo;
import io.quorate.client.Versioned;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.catalog.Inspector;
import io.quorate.client.internal.listing.ListPage;
import io.quorate.client.internal.listing.ListQuery;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.object.TypeFilter;
import java.io.PrintStream;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints the names under a prefix. */
@Command(
    name = "list",
    description = "Print the keys that begin with a prefix, in byte order. Also 'ls'.",
    footer = {
      "%nExamples:",
      "  quorate list config/",
      "  quorate list --json    # with values and versions",
      "  quorate list --all --delimiter /    # every type, one level deep",
      "  quorate list --count --type json:Account accounts/"
    })
final class ListCommand extends ClientCommand {
  @Parameters(arity = "0..1", paramLabel = "PREFIX")
  String prefix = "";

  @Option(names = "--all", description = "List every type, and show it beside each name.")
  boolean all;

  @Mixin TypeFlag typeFlag;

  @Option(names = "--count", description = "Print only how many lines there would be.")
  boolean count;

  @Option(
      names = "--delimiter",
      paramLabel = "TEXT",
      description = "Cut names off after this text, and print each such beginning once.")
  @Nullable String delimiter;

  @Option(names = "--names-only", description = "Leave out what --all and --json add to a name.")
  boolean namesOnly;

  @Override
  public Integer call() {
    checkArgument(!all || typeFlag.type == null, "give either --all or --type");
    checkArgument(delimiter == null || !delimiter.isEmpty(), "--delimiter is empty");
    boolean withValues = json && !all && !count && !namesOnly;
    ListQuery query =
        ListQuery.of(prefix, all ? TypeFilter.ANY : typeFlag.filter(), withValues)
            .withDelimiter(Objects.requireNonNullElse(delimiter, ""));
    try (QuorateClient quorate = client()) {
      Stream<ListPage.Entry> entries = quorate.access().listAll(query);
      if (count) {
        long total = entries.count();
        return printResult(new JsonLine().with("count", total), total);
      }
      PrintStream out = terminal().out();
      entries
          .takeWhile(entry -> !out.checkError())
          .map(entry -> json ? jsonOf(entry) : lineOf(entry))
          .forEach(out::println);
      return ExitStatus.DONE;
    }
  }

  private String lineOf(ListPage.Entry entry) {
    if (!all || namesOnly) {
      return terminal().interactive() ? Strings.escape(entry.name()) : entry.name();
    }
    String name = Terminal.field(entry.name());
    return entry.isGroup() ? name : name + "\t" + Terminal.field(infoOf(entry).type());
  }

  private String jsonOf(ListPage.Entry entry) {
    JsonLine object = new JsonLine().with(entry.isGroup() ? "prefix" : "key", entry.name());
    if (entry.isGroup() || namesOnly) {
      return object.printable();
    }
    ObjectInfo info = infoOf(entry);
    if (all) {
      return object.with(info).printable();
    }
    if (typeFlag.type != null) {
      object.withType(info);
    }
    return object
        .with(new Versioned(entry.state().bytes(), info.version(), info.expiresAt()))
        .toString();
  }

  private static ObjectInfo infoOf(ListPage.Entry entry) {
    return Inspector.infoOf(entry.name(), entry.state(), entry.size());
  }
}
