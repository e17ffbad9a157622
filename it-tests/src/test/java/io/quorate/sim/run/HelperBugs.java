package io.quorate.sim.run;

import com.google.protobuf.ByteString;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.HelpCall;
import io.quorate.proto.internal.ReplicaProto.HelpResult;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.sim.world.MessageInterceptor;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** The interceptors of those {@link PlantedBug}s that each break one rule of helping. */
final class HelperBugs {
  private static final long AN_HOUR_MICROS = 3_600_000_000L;
  private static final int RECEIPT_BYTES = 4 * Long.BYTES;

  private HelperBugs() {}

  /** A helper applies a request in any round. */
  static MessageInterceptor ignoredLastRound() {
    return onCalls(HelpCall.Kind.KIND_APPLY, call -> call.setRound(Ticket.MAX_ROUND / 4));
  }

  /** Callers take over by themselves, in a round that the helper still takes to be its own. */
  static MessageInterceptor takeOverTooLow() {
    return onHelp(
        help -> {
          for (HelpCall.Builder call : help.getCallsBuilderList()) {
            switch (call.getKind()) {
              case KIND_APPLY -> call.setRound(call.getRound() + AN_HOUR_MICROS);
              case KIND_RESOLVE -> call.clearKind();
              default -> {}
            }
          }
        });
  }

  /** The next helper looks for the receipt in whatever round it has. */
  static MessageInterceptor nextHelperTooLow() {
    return onCalls(HelpCall.Kind.KIND_RESOLVE, call -> call.setRound(0));
  }

  static MessageInterceptor ignoredLeastVersion() {
    return onCalls(
        HelpCall.Kind.KIND_APPLY, call -> call.setLeastVersion(call.getLeastVersion() - 1000));
  }

  static MessageInterceptor ignoredReceipts() {
    return onResolved(
        (proposal, horizonAt) -> {
          int count = proposal.getShort(horizonAt + Long.BYTES);
          for (int i = 0; i < count; i++) {
            proposal.putLong(horizonAt + Long.BYTES + Short.BYTES + i * RECEIPT_BYTES, 1);
          }
        });
  }

  static MessageInterceptor ignoredHorizon() {
    return onResolved((proposal, horizonAt) -> proposal.putLong(horizonAt, 0));
  }

  /** Callers say that all their calls are settled, even those that they have yet to make. */
  static MessageInterceptor everythingSettled() {
    return onHelp(help -> help.setSettledBelow(Long.MAX_VALUE));
  }

  /**
   * A helper's answer to a request that was taken over is held back, and then passes for the answer
   * to the request that repeats its commands.
   */
  static MessageInterceptor answerAfterTakeOver() {
    Map<List<Object>, List<Object>> commandsById = new HashMap<>();
    Map<List<Object>, HelpResult> firstAnswers = new HashMap<>();
    return new MessageInterceptor() {
      @Override
      public List<ReplicaRequest> request(String from, String to, ReplicaRequest request) {
        for (HelpCall call : request.getHelp().getCallsList()) {
          // Renewals and the like are repeated by their users. Writes and offers never are.
          if (call.getTurn() == 0
              && call.getCommandsCount() > 0
              && call.getCommands(0).size() > 1 + Long.BYTES) {
            commandsById.put(
                List.of(from, call.getId()), List.of(from, call.getName(), call.getCommandsList()));
          }
        }
        return List.of(request);
      }

      @Override
      public List<ReplicaResponse> response(String from, String to, ReplicaResponse response) {
        ReplicaResponse.Builder forged = response.toBuilder();
        for (int i = 0; i < forged.getHelpResultsCount(); i++) {
          HelpResult result = forged.getHelpResults(i);
          List<Object> commands = commandsById.get(List.of(to, result.getId()));
          if (commands != null && result.getKind() == HelpResult.Kind.KIND_DONE) {
            forged.setHelpResults(
                i,
                firstAnswers.computeIfAbsent(commands, first -> result).toBuilder()
                    .setId(result.getId()));
          }
        }
        return List.of(forged.build());
      }
    };
  }

  private static MessageInterceptor onCalls(HelpCall.Kind kind, Consumer<HelpCall.Builder> edit) {
    return onHelp(
        help ->
            help.getCallsBuilderList().stream()
                .filter(call -> call.getKind() == kind)
                .forEach(edit));
  }

  private static MessageInterceptor onHelp(Consumer<ReplicaProto.Help.Builder> edit) {
    return MessageInterceptor.rewritingRequests(
        (from, to, request) -> {
          ReplicaRequest.Builder forged = request.toBuilder();
          if (request.hasHelp()) {
            edit.accept(forged.getHelpBuilder());
          }
          return List.of(forged.build());
        });
  }

  /** Edits the proposal in each answer to a resolution, given where in it the horizon is. */
  private static MessageInterceptor onResolved(BiConsumer<ByteBuffer, Integer> edit) {
    return MessageInterceptor.rewritingResponses(
        (from, to, response) -> {
          ReplicaResponse.Builder forged = response.toBuilder();
          for (HelpResult.Builder result : forged.getHelpResultsBuilderList()) {
            if (result.hasProposal()) {
              byte[] bytes = result.getProposal().getValue().toByteArray();
              BinaryReader in = StateHeader.readerOf(bytes);
              StateHeader.read(in);
              edit.accept(ByteBuffer.wrap(bytes), bytes.length - in.remaining() + Long.BYTES);
              result.getProposalBuilder().setValue(ByteString.copyFrom(bytes));
            }
          }
          return List.of(forged.build());
        });
  }
}
