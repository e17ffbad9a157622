package io.quorate.cli;

import static com.google.common.base.Preconditions.checkArgument;

import io.quorate.cli.internal.backup.FileErrors;
import io.quorate.cli.internal.importing.ImportText;
import io.quorate.client.internal.QuorateClient;
import io.quorate.proto.v1.TxnRequest;
import io.quorate.proto.v1.TxnResponse;
import io.quorate.server.internal.gateway.TxnHandler;
import io.quorate.server.internal.text.JsonMessages;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Runs a transaction that is written as the JSON of gRPC's {@code TxnRequest}. */
@Command(
    name = "txn",
    description = {
      "Compare names, and run one list of operations or the other, all at one instant.",
      "It reads a TxnRequest as JSON, in which bytes are base64, and prints the TxnResponse.",
      "The exit status is 1 if a comparison fails."
    },
    footer = {
      "%nExamples:",
      "  quorate txn transfer.json",
      "  echo '{\"success\": [{\"get\": {\"key\": \"a\"}}]}' | quorate txn"
    })
final class TxnCommand extends ClientCommand {
  /** The most that a transaction may write, in base64, with room for the rest. */
  private static final int MAX_CHARACTERS = 8 << 20;

  @Parameters(arity = "0..1", paramLabel = "FILE", description = "Default: standard input.")
  Path file = Path.of("-");

  @Override
  public Integer call() {
    TxnRequest request = readRequest();
    try (QuorateClient quorate = client()) {
      TxnResponse response = quorate.access().executor().join(TxnHandler.run(quorate, request));
      terminal().out().print(JsonMessages.print(response).toStringUtf8());
      return response.getSucceeded() ? ExitStatus.DONE : ExitStatus.NO;
    }
  }

  private TxnRequest readRequest() {
    boolean piped = terminal().files().namesInput(file);
    try (InputStream in = piped ? terminal().in() : Files.newInputStream(file);
        Reader reader = ImportText.open(in)) {
      StringBuilder json = new StringBuilder();
      char[] buffer = new char[8192];
      for (int count = reader.read(buffer); count >= 0; count = reader.read(buffer)) {
        json.append(buffer, 0, count);
        checkArgument(json.length() <= MAX_CHARACTERS, "the request has more than 8 MiB");
      }
      return TxnRequest.parseFrom(
          JsonMessages.parse(json.toString(), TxnRequest.getDescriptor()).toByteString());
    } catch (IOException e) {
      String source = piped ? "standard input" : file.toString();
      throw new UncheckedIOException("cannot read " + source + ": " + FileErrors.reasonOf(e), e);
    }
  }
}
