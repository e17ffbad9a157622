package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Longs;
import io.quorate.client.ObjectInfo;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.catalog.Inspector;
import io.quorate.client.internal.listing.ListPage;
import io.quorate.client.internal.listing.ListQuery;
import io.quorate.construction.internal.object.TypeFilter;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Prints the keys, objects and counters under a prefix, in the form that import reads. */
@Command(
    name = "export",
    description = {
      "Print the keys, objects and counters under a prefix as JSON Lines.",
      "Locks, queues and all that is bound to a lease are left out. For a whole cluster, use 'backup'."
    },
    footer = {"%nExample:", "  quorate export config/ > config.jsonl"})
final class ExportCommand extends ClientCommand {
  private static final Set<ObjectInfo.Kind> EXPORTED =
      Set.of(ObjectInfo.Kind.KEY, ObjectInfo.Kind.OBJECT, ObjectInfo.Kind.COUNTER);

  @Parameters(arity = "0..1", paramLabel = "PREFIX")
  String prefix = "";

  @Override
  public Integer call() {
    Map<String, Long> leftOut = new TreeMap<>();
    CountPrinter progress = new CountPrinter(terminal(), "exported");
    long count = 0;
    try (QuorateClient quorate = client();
        Writer out = new BufferedWriter(new OutputStreamWriter(terminal().checkedOut(), UTF_8))) {
      Iterator<ListPage.Entry> entries =
          quorate.access().listAll(ListQuery.of(prefix, TypeFilter.ANY, true)).iterator();
      while (entries.hasNext()) {
        ListPage.Entry entry = entries.next();
        ObjectInfo info = Inspector.infoOf(entry.name(), entry.state(), entry.size());
        if (info.lease().isPresent()) {
          leftOut.merge("bound to a lease", 1L, Long::sum);
        } else if (!EXPORTED.contains(info.kind())) {
          leftOut.merge("of kind " + JsonLine.kindOf(info), 1L, Long::sum);
        } else {
          out.append(lineOf(info, entry.state().bytes()).printable()).append('\n');
          progress.accept(++count);
        }
      }
    } catch (IOException e) {
      terminal().printError("cannot write to standard output: " + e.getMessage());
      return ExitStatus.FAULT;
    }
    leftOut.forEach((why, number) -> terminal().printError("left out " + number + " " + why));
    return ExitStatus.DONE;
  }

  private static JsonLine lineOf(ObjectInfo info, byte[] state) {
    JsonLine line = new JsonLine().with("key", info.name()).with("kind", JsonLine.kindOf(info));
    switch (info.kind()) {
      case COUNTER -> line.with("value", Longs.fromByteArray(state));
      case OBJECT -> line.with("type", info.type()).withBytes("value", state);
      default -> line.withBytes("value", state);
    }
    info.expiresAt().ifPresent(time -> line.with("expires_at", time.toString()));
    return line;
  }
}
