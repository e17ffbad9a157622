package io.quorate.sim.run;

import com.google.protobuf.ByteString;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.construction.internal.type.queue.SegmentId;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaRequest;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimDisk;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.World;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * The message interceptors of {@link PlantedBug}. Each rewrites messages so that correct code
 * behaves as if it had a bug.
 */
final class BugInterceptors {
  private BugInterceptors() {}

  /**
   * Replicas answer reads at once, from data that they have written and not yet synced. Each read
   * is diverted to an unused name, where it waits for no sync, and its reply is then filled in.
   */
  static MessageInterceptor unsyncedReads(World world) {
    Map<List<Object>, Exchange> diverted = new HashMap<>();
    return new MessageInterceptor() {
      @Override
      public List<ReplicaRequest> request(String from, String to, ReplicaRequest request) {
        return rewrite(
            request,
            exchange -> {
              if (exchange.getStepsList().stream().noneMatch(ReplicaProto.Step::hasWrite)) {
                diverted.put(List.of(from, exchange.getId()), WireCodec.decode(exchange.build()));
                exchange.setName("a name that nobody writes");
              }
            });
      }

      @Override
      public List<ReplicaResponse> response(String from, String to, ReplicaResponse response) {
        SimDisk disk =
            world.nodes().stream()
                .filter(node -> node.id().equals(from))
                .findAny()
                .orElseThrow()
                .disk();
        ReplicaResponse.Builder forged = response.toBuilder();
        for (ReplicaProto.Reply.Builder reply : forged.getRepliesBuilderList()) {
          Exchange read = diverted.get(List.of(to, reply.getId()));
          for (int i = 0; read != null && i < read.steps().size(); i++) {
            reply.setCells(
                i,
                WireCodec.encode(
                    disk.latest(new CellKey(read.steps().get(i).kind(), read.name()))));
          }
        }
        return List.of(forged.build());
      }
    };
  }

  /** Drops every write-back, which is a write of a cell that an earlier exchange has carried. */
  static MessageInterceptor withoutWriteBacks() {
    Map<ReplicaProto.Cell, List<Object>> firstCarriers = new HashMap<>();
    return onRequests(
        (from, exchange) -> {
          List<Object> carrier = List.of(from, exchange.getId());
          ReplicaProto.Step first = exchange.getSteps(0);
          if (first.hasWrite()
              && !firstCarriers
                  .computeIfAbsent(first.getWrite(), cell -> carrier)
                  .equals(carrier)) {
            exchange.removeSteps(0);
          }
        });
  }

  static MessageInterceptor withoutReceipts() {

    return onRequests(
        (from, exchange) -> {
          ReplicaProto.Step.Builder first = exchange.getStepsBuilder(0);
          if (first.hasWrite() && first.getKind() == ReplicaProto.CellKind.CELL_KIND_PROPOSAL) {
            ByteString bytes = first.getWrite().getValue();
            BinaryReader in = StateHeader.readerOf(bytes.toByteArray());
            StateHeader.read(in);
            int countAt = bytes.size() - in.remaining() + 2 * Long.BYTES;
            int end =
                countAt
                    + Short.BYTES
                    + 4 * Long.BYTES * bytes.asReadOnlyByteBuffer().getShort(countAt);
            first
                .getWriteBuilder()
                .setValue(
                    bytes
                        .substring(0, countAt)
                        .concat(ByteString.copyFrom(new byte[Short.BYTES]))
                        .concat(bytes.substring(end)));
          }
        });
  }

  /** Each reply also counts for the next node, so that fewer nodes than a majority are enough. */
  static MessageInterceptor doubleVotes(World world) {
    return MessageInterceptor.rewritingResponses(
        (from, to, response) -> {
          int sender = world.nodes().stream().map(SimNode::id).toList().indexOf(from);
          long next = world.node((sender + 1) % world.nodes().size()).info().getIncarnation();
          return List.of(response, response.toBuilder().setIncarnation(next).build());
        });
  }

  /** Every anti-entropy comparison is about an empty range of names, so nothing is ever copied. */
  static MessageInterceptor withoutDifferences() {
    return MessageInterceptor.rewritingRequests(
        (from, to, request) -> {
          ReplicaRequest.Builder forged = request.toBuilder();
          forged.getQuestionsBuilderList().stream()
              .filter(ReplicaProto.Question.Builder::hasComparison)
              .forEach(
                  question -> question.getComparisonBuilder().setAfter("\uffff").setLast("\uffff"));
          return List.of(forged.build());
        });
  }

  /**
   * Stores each sealed segment of a queue with its last two items in descending order. The
   * workload's items are rising numbers, so this swaps them once, however often the cell is written
   * back.
   */
  static MessageInterceptor swappedSegmentItems() {
    // A segment ends with its items, and each is a position, a length and the workload's number.
    int itemBytes = Long.BYTES + Integer.BYTES + Long.BYTES;
    return onRequests(
        (from, exchange) -> {
          ReplicaProto.Step.Builder first = exchange.getStepsBuilder(0);
          ByteBuffer cell = ByteBuffer.wrap(first.getWrite().getValue().toByteArray());
          int last = cell.limit() - Long.BYTES;
          int previous = last - itemBytes;
          if (SegmentId.of(exchange.getName()) != null
              && previous >= Integer.BYTES
              && cell.getInt(previous - Integer.BYTES) == Long.BYTES
              && cell.getInt(last - Integer.BYTES) == Long.BYTES) {
            long one = cell.getLong(previous);
            long other = cell.getLong(last);
            cell.putLong(previous, Math.max(one, other)).putLong(last, Math.min(one, other));
            first.getWriteBuilder().setValue(ByteString.copyFrom(cell));
          }
        });
  }

  /** The nodes' own reads of a session are diverted to an unused name, so they find no grant. */
  static MessageInterceptor sessionsHiddenFromNodes(World world) {
    return onRequests(
        (from, exchange) -> {
          if (world.nodes().stream().anyMatch(node -> node.id().equals(from))
              && exchange.getName().startsWith(BoundKeyWorkload.SESSIONS)
              && exchange.getStepsList().stream().noneMatch(ReplicaProto.Step::hasWrite)) {
            exchange.setName("a name that nobody writes");
          }
        });
  }

  /** A watch of a prefix gets its first page of hints, and never asks for another. */
  static MessageInterceptor withoutFurtherHints() {
    return MessageInterceptor.rewritingRequests(
        (from, to, request) -> {
          List<ReplicaProto.Subscription> kept =
              request.getSubscriptionsList().stream()
                  .filter(s -> s.getAction() != ReplicaProto.Subscription.Action.ACTION_MORE)
                  .toList();
          return List.of(
              request.toBuilder().clearSubscriptions().addAllSubscriptions(kept).build());
        });
  }

  private static MessageInterceptor onRequests(
      BiConsumer<String, ReplicaProto.Exchange.Builder> edit) {
    return MessageInterceptor.rewritingRequests(
        (from, to, request) -> rewrite(request, exchange -> edit.accept(from, exchange)));
  }

  private static List<ReplicaRequest> rewrite(
      ReplicaRequest request, Consumer<ReplicaProto.Exchange.Builder> edit) {
    ReplicaRequest.Builder forged = request.toBuilder();
    forged.getExchangesBuilderList().forEach(edit);
    return List.of(forged.build());
  }

  /**
   * Nodes go on as soon as they have their snapshots, which they take at different times. One node
   * misses many exchanges, or its later snapshot would have everything.
   */
  static MessageInterceptor holdsThatEndAtOnce(World world) {
    return MessageInterceptor.rewritingRequests(
        (from, to, request) -> {
          if (to.equals(world.node(0).id())
              && request.getExchangesCount() > 0
              && world.timeline().chance(0.5)) {
            return List.of();
          }
          List<ReplicaRequest> requests = new ArrayList<>(List.of(request));
          for (ReplicaProto.Question question : request.getQuestionsList()) {
            if (question.hasHold()) {
              if (world.timeline().chance(0.5)) {
                return List.of(); // The client sends it again later.
              }
              ReplicaRequest.Builder end =
                  ReplicaRequest.newBuilder()
                      .setCluster(request.getCluster())
                      .setEpoch(request.getEpoch());
              end.addQuestionsBuilder().setEndHold(question.getHold().getId());
              requests.add(end.build());
            }
          }
          return requests;
        });
  }
}
