package io.quorate.cli;

import io.quorate.cli.internal.backup.FileErrors;
import io.quorate.cli.internal.importing.ImportText;
import io.quorate.cli.internal.importing.Importer;
import io.quorate.client.internal.QuorateClient;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Writes the entries of an export, which may also be etcd's or Consul's. */
@Command(
    name = "import",
    description = {
      "Write the entries of a file, and print how many. They replace those of the same names.",
      "It reads the output of 'quorate export', 'etcdctl get --prefix -w json' and 'consul kv export'."
    },
    footer = {
      "%nExamples:",
      "  quorate import config.jsonl",
      "  etcdctl get --prefix config/ -w json | quorate import"
    })
final class ImportCommand extends ClientCommand {
  @Parameters(arity = "0..1", paramLabel = "FILE", description = "Default: standard input.")
  Path file = Path.of("-");

  @Override
  public Integer call() {
    boolean piped = terminal().files().namesInput(file);
    String source = piped ? "standard input" : file.toString();
    try (InputStream in = piped ? terminal().in() : Files.newInputStream(file);
        Reader text = ImportText.open(in);
        QuorateClient quorate = client()) {
      Importer importer =
          new Importer(quorate.access(), source, new CountPrinter(terminal(), "imported"));
      Importer.Summary summary = importer.importAll(text);
      if (summary.expired() > 0) {
        terminal().printError("left out " + summary.expired() + " whose time had run out");
      }
      if (summary.leased() > 0) {
        terminal().printError("left out " + summary.leased() + " bound to a lease of etcd");
      }
      JsonLine object =
          new JsonLine()
              .with("imported", summary.written())
              .with("expired", summary.expired())
              .with("leased", summary.leased());
      return printResult(object, summary.written());
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read " + source + ": " + FileErrors.reasonOf(e), e);
    }
  }
}
