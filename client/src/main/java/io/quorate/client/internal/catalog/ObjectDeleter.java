package io.quorate.client.internal.catalog;

import static java.util.Objects.requireNonNullElse;

import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.WrongTypeException;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.classic.ClassicObjectHandle;
import io.quorate.client.internal.listing.ListPage;
import io.quorate.client.internal.store.ClusterAccess;
import io.quorate.client.internal.store.TypedStore;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.maintenance.SegmentMaintainer;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.type.DeleteObject;
import io.quorate.construction.internal.type.ObjectTypes;
import io.quorate.construction.internal.type.queue.QueueState;
import io.quorate.construction.internal.type.user.ClassicType;
import io.quorate.construction.internal.type.user.UserType;
import io.quorate.primitives.Codec;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** Deletes objects whose types are known, each in its type's own way. */
public record ObjectDeleter(ClusterAccess access, ClassicObjects classicObjects) {
  /** Opens a handle, as {@code Quorate.classicObject} does. */
  public interface ClassicObjects {
    ClassicObjectHandle<byte[]> open(String name, byte[] initial, Codec<byte[]> codec);
  }

  /** Returns false if the object has gone since it was seen in this state. */
  CompletableFuture<Boolean> delete(String name, ObjectState seen) {
    ObjectType.Layout layout = ObjectTypes.of(seen).layout();
    if (layout == ObjectType.Layout.REGISTERS) {
      return deleteClassic(name, seen);
    }
    CompletableFuture<Boolean> deleted = access.invokeAsync(name, 0, new DeleteObject(seen.type()));
    return layout == ObjectType.Layout.STATE_AND_PARTS
        ? deleted.thenCompose(was -> freeSegments(name).handle((freed, leftToNodes) -> was))
        : deleted;
  }

  /** Deletes a page's objects side by side, and returns how many of them were still there. */
  CompletableFuture<Long> deleteAll(ListPage page) {
    List<CompletableFuture<Boolean>> calls =
        page.entries().stream().map(entry -> tryDelete(entry.name(), entry.state())).toList();
    return CompletableFuture.allOf(calls.toArray(CompletableFuture<?>[]::new))
        .handle(
            (done, failure) -> {
              long count =
                  calls.stream().filter(call -> call.exceptionally(e -> false).join()).count();
              if (failure == null) {
                return count;
              }
              Throwable cause = requireNonNullElse(failure.getCause(), failure);
              throw new CompletionException(
                  count > 0 || mayHaveApplied(calls) ? partlyDeleted(cause) : cause);
            });
  }

  static OutcomeUnknownException partlyDeleted(Throwable cause) {
    return cause instanceof OutcomeUnknownException unknown
        ? unknown
        : new OutcomeUnknownException(
            "only a part of the prefix was deleted: " + cause.getMessage());
  }

  private static boolean mayHaveApplied(List<CompletableFuture<Boolean>> calls) {
    return calls.stream()
        .map(call -> call.handle((was, failure) -> failure).join())
        .map(failure -> failure instanceof CompletionException ? failure.getCause() : failure)
        .anyMatch(OutcomeUnknownException.class::isInstance);
  }

  private CompletableFuture<Boolean> tryDelete(String name, ObjectState seen) {
    return CompletableFuture.completedFuture(name).thenCompose(same -> delete(name, seen));
  }

  /** The root lists a few dozen segments at a time, and each round of deletions lists the next. */
  private CompletableFuture<Boolean> freeSegments(String queue) {
    CompletableFuture<Boolean> freed = new CompletableFuture<>();
    SegmentMaintainer segments = new SegmentMaintainer(access.context().backgroundCalls());
    freeSegments(queue, segments, freed);
    return freed;
  }

  private void freeSegments(
      String queue, SegmentMaintainer segments, CompletableFuture<Boolean> freed) {
    var unused =
        access
            .invokeAsync(queue, 0, Command.READ_STATE.map(QueueState::decodeOrEmpty))
            .thenCompose(root -> deletePending(queue, root, segments))
            .thenAccept(
                more -> {
                  if (more) {
                    freeSegments(queue, segments, freed);
                  } else {
                    freed.complete(true);
                  }
                })
            .exceptionally(
                failure -> {
                  freed.completeExceptionally(failure);
                  return null;
                });
  }

  /** Answers false if there was nothing to do, or if the queue is in use again. */
  private CompletableFuture<Boolean> deletePending(
      String queue, QueueState root, SegmentMaintainer segments) {
    if (root.size() > 0 || root.pendingWork().isEmpty()) {
      return CompletableFuture.completedFuture(false);
    }
    Consumer<PendingCall<Boolean>> round =
        call ->
            segments.sealAndDelete(
                queue,
                root,
                outcome ->
                    outcome.match(done -> call.succeed(true), failure -> call.end(failure.cast())));
    return access.executor().async(new CallRequest<>(queue, 0, round));
  }

  /**
   * Resets the state, and then removes the record of the type unless a user has come between. Such
   * a user records the type again, so an object that is in use stays listed.
   */
  private CompletableFuture<Boolean> deleteClassic(String name, ObjectState seen) {
    if (!access.executor().runtime().hasWorkers()) {
      throw new WrongTypeException(
          Strings.quote(name)
              + " is a classic object, which only the SDK and the command can delete");
    }
    Codec<byte[]> raw = Codec.of(UserType.codecTypeOf(seen.type()), bytes -> bytes, bytes -> bytes);
    ClassicObjectHandle<byte[]> object = classicObjects.open(name, new byte[0], raw);
    return object
        .resetAsync()
        .whenComplete((reset, failure) -> object.close())
        .thenCompose(
            reset ->
                new TypedStore(access, ClassicType.FILTER).delete(name, seen.version()).async())
        .thenApply(recordRemoved -> true);
  }
}
