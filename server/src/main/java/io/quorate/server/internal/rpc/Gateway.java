package io.quorate.server.internal.rpc;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import com.google.protobuf.UnsafeByteOperations;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.MethodDescriptor;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.quorate.client.AtomicRegister;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.Client;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.primitives.Codec;
import io.quorate.proto.v1.CompareAndSetRequest;
import io.quorate.proto.v1.CompareAndSetResponse;
import io.quorate.proto.v1.CounterAddRequest;
import io.quorate.proto.v1.CounterAddResponse;
import io.quorate.proto.v1.CounterGetRequest;
import io.quorate.proto.v1.CounterGetResponse;
import io.quorate.proto.v1.DeleteRequest;
import io.quorate.proto.v1.DeleteResponse;
import io.quorate.proto.v1.GetRequest;
import io.quorate.proto.v1.GetResponse;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.ListRequest;
import io.quorate.proto.v1.ListResponse;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.PutRequest;
import io.quorate.proto.v1.PutResponse;
import io.quorate.proto.v1.ReadRequest;
import io.quorate.proto.v1.ReadResponse;
import io.quorate.proto.v1.RegistersGrpc;
import io.quorate.proto.v1.WriteRequest;
import io.quorate.proto.v1.WriteResponse;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.LongFunction;

/** Runs the SDK for clients in other languages. */
public final class Gateway {
  private static final long MAX_TIMEOUT_NANOS = SECONDS.toNanos(60);
  private static final long MAX_MARGIN_NANOS = MILLISECONDS.toNanos(200);

  /** However small its request, a call may come upon the largest value, and hold two copies. */
  private static final long CALL_BYTES = 2L * Limits.MAX_VALUE_BYTES;

  /** A full page, and the next scan's worth of values. */
  private static final long LIST_BYTES = 12L * Limits.MAX_VALUE_BYTES;

  private static final Codec<ReadResponse> REGISTER_VALUE =
      Codec.of(
          "bytes",
          response -> response.getValue().toByteArray(),
          bytes -> ReadResponse.newBuilder().setFound(true).setValue(wrap(bytes)).build());

  private final Quorate quorate;
  private final Homes homes;
  private final Admission admission;

  /** Serves through a client whose futures complete on the node's loop. */
  public Gateway(Loop loop, Quorate quorate, Homes homes) {
    this.quorate = quorate;
    this.homes = homes;
    this.admission = new Admission(loop, Runtime.getRuntime().maxMemory() / 4);
  }

  public List<ServerServiceDefinition> services() {
    return List.of(
        Services.service(
            RegistersGrpc.getServiceDescriptor(),
            bind(RegistersGrpc.getReadMethod(), Gateway::read),
            bind(RegistersGrpc.getWriteMethod(), Gateway::write)),
        Services.service(
            KeyValueGrpc.getServiceDescriptor(),
            bind(KeyValueGrpc.getGetMethod(), Gateway::get),
            bind(KeyValueGrpc.getPutMethod(), Gateway::put, PutRequest::getKey),
            bind(KeyValueGrpc.getDeleteMethod(), Gateway::delete, DeleteRequest::getKey),
            bind(
                KeyValueGrpc.getCompareAndSetMethod(),
                Gateway::compareAndSet,
                CompareAndSetRequest::getKey),
            bind(KeyValueGrpc.getListMethod(), Gateway::list)),
        Services.service(
            ObjectsGrpc.getServiceDescriptor(),
            bind(
                ObjectsGrpc.getCounterAddMethod(), Gateway::counterAdd, CounterAddRequest::getName),
            bind(ObjectsGrpc.getCounterGetMethod(), Gateway::counterGet)));
  }

  private <Q extends Message, A> ServerMethodDefinition<ByteString, A> bind(
      MethodDescriptor<Q, A> method, BiFunction<Quorate, Q, CompletableFuture<A>> handler) {
    return UnaryCall.bind(
        method, (request, headers) -> here(handler, request).apply(callersTimeoutNanos()));
  }

  /** Binds an update, which may be better off at its name's home. */
  private <Q extends Message, A> ServerMethodDefinition<ByteString, A> bind(
      MethodDescriptor<Q, A> method,
      BiFunction<Quorate, Q, CompletableFuture<A>> handler,
      Function<Q, String> name) {
    return UnaryCall.bind(
        method,
        (request, headers) ->
            headers.containsKey(Home.HANDED_OVER)
                ? here(handler, request).apply(callersTimeoutNanos())
                : homes.serve(
                    method,
                    name.apply(request),
                    request,
                    callersTimeoutNanos(),
                    here(handler, request)));
  }

  /** Serves the request on this node, within the nanoseconds given. */
  private <Q extends Message, A> LongFunction<CompletableFuture<A>> here(
      BiFunction<Quorate, Q, CompletableFuture<A>> handler, Q request) {
    Account account = Account.current();
    return timeout ->
        admission.run(account, needsOf(request, timeout), nanos -> start(handler, request, nanos));
  }

  private <Q, A> CompletableFuture<A> start(
      BiFunction<Quorate, Q, CompletableFuture<A>> handler, Q request, long timeoutNanos) {
    try {
      return handler.apply(quorate.withTimeout(Duration.ofNanos(timeoutNanos)), request);
    } catch (IllegalStateException closed) {
      throw new UnavailableException("not applied: the node is stopping");
    }
  }

  private static Admission.Needs needsOf(Message request, long timeoutNanos) {
    long size = request.getSerializedSize();
    long found = request instanceof ListRequest ? LIST_BYTES : CALL_BYTES;
    return new Admission.Needs(size, 2 * size + found, timeoutNanos);
  }

  /** Ends a little before the caller gives up, so that it learns whether the call was applied. */
  private static long callersTimeoutNanos() {
    Deadline deadline = Context.current().getDeadline();
    if (deadline == null) {
      return Client.DEFAULT_TIMEOUT.toNanos();
    }
    long nanos = Math.min(deadline.timeRemaining(NANOSECONDS), MAX_TIMEOUT_NANOS);
    if (nanos <= 0) {
      throw new UnavailableException("not applied: the deadline had passed on arrival");
    }
    return nanos - Math.min(nanos / 5, MAX_MARGIN_NANOS);
  }

  private static CompletableFuture<ReadResponse> read(Quorate quorate, ReadRequest request) {
    return register(quorate, request.getName()).readAsync();
  }

  private static CompletableFuture<WriteResponse> write(Quorate quorate, WriteRequest request) {
    return register(quorate, request.getName())
        .writeAsync(ReadResponse.newBuilder().setValue(request.getValue()).build())
        .thenApply(done -> WriteResponse.getDefaultInstance());
  }

  private static AtomicRegister<ReadResponse> register(Quorate quorate, String name) {
    return quorate.register(name, ReadResponse.getDefaultInstance(), REGISTER_VALUE);
  }

  private static CompletableFuture<GetResponse> get(Quorate quorate, GetRequest request) {
    return quorate
        .keyValue()
        .getAsync(request.getKey())
        .thenApply(
            found -> {
              GetResponse.Builder response = GetResponse.newBuilder().setFound(found.isPresent());
              found.ifPresent(v -> response.setValue(wrap(v.value())).setVersion(v.version()));
              return response.build();
            });
  }

  private static CompletableFuture<PutResponse> put(Quorate quorate, PutRequest request) {
    return quorate
        .keyValue()
        .putAsync(request.getKey(), request.getValue().toByteArray())
        .thenApply(version -> PutResponse.newBuilder().setVersion(version).build());
  }

  private static CompletableFuture<DeleteResponse> delete(Quorate quorate, DeleteRequest request) {
    KeyValue keyValue = quorate.keyValue();
    CompletableFuture<Boolean> deleted =
        request.hasExpectedVersion()
            ? keyValue.compareAndDeleteAsync(request.getKey(), request.getExpectedVersion())
            : keyValue.deleteAsync(request.getKey());
    return deleted.thenApply(was -> DeleteResponse.newBuilder().setDeleted(was).build());
  }

  private static CompletableFuture<CompareAndSetResponse> compareAndSet(
      Quorate quorate, CompareAndSetRequest request) {
    return quorate
        .keyValue()
        .compareAndSetAsync(
            request.getKey(), request.getExpectedVersion(), request.getValue().toByteArray())
        .thenApply(
            result ->
                CompareAndSetResponse.newBuilder()
                    .setSucceeded(result.succeeded())
                    .setVersion(result.version())
                    .build());
  }

  private static CompletableFuture<ListResponse> list(Quorate quorate, ListRequest request) {
    int limit = request.getLimit() == 0 ? Integer.MAX_VALUE : request.getLimit();
    return quorate
        .keyValue()
        .listAsync(request.getPrefix(), request.getAfter(), limit)
        .thenApply(Gateway::toResponse);
  }

  private static ListResponse toResponse(KeyValue.Page page) {
    ListResponse.Builder response = ListResponse.newBuilder().setNext(page.next().orElse(""));
    for (KeyValue.Entry entry : page.entries()) {
      response
          .addEntriesBuilder()
          .setKey(entry.key())
          .setValue(wrap(entry.value()))
          .setVersion(entry.version());
    }
    return response.build();
  }

  private static CompletableFuture<CounterAddResponse> counterAdd(
      Quorate quorate, CounterAddRequest request) {
    return quorate
        .counter(request.getName())
        .addAsync(request.getDelta())
        .thenApply(total -> CounterAddResponse.newBuilder().setValue(total).build());
  }

  private static CompletableFuture<CounterGetResponse> counterGet(
      Quorate quorate, CounterGetRequest request) {
    return quorate
        .counter(request.getName())
        .getAsync()
        .thenApply(total -> CounterGetResponse.newBuilder().setValue(total).build());
  }

  /** The SDK hands out copies, so nobody else has the array. */
  private static ByteString wrap(byte[] bytes) {
    return UnsafeByteOperations.unsafeWrap(bytes);
  }
}
