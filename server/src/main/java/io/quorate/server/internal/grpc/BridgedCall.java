package io.quorate.server.internal.grpc;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.grpc.Attributes;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One call of a {@link CallBridge}, with one request. It does for the handler what gRPC's transport
 * would. No method may be called from within the {@link Responder}, because handlers do not expect
 * an event while they send.
 */
public final class BridgedCall {
  /** Where the handler's output goes. */
  public interface Responder {
    /** Whether a response would go out, rather than pile up. */
    boolean isReady();

    void sendHeaders();

    void sendMessage(Message response);

    void close(Status status, Metadata trailers);
  }

  private static final Status EXPIRED =
      Status.DEADLINE_EXCEEDED.withDescription("the caller's timeout has passed");

  private final CallMemoryTracker memory = new CallMemoryTracker();
  private final Responder responder;
  private final ServerStreamTracer metrics;
  private final Context.CancellableContext context;
  private ServerCall.Listener<?> listener = new ServerCall.Listener<Object>() {};
  private Consumer<ByteString> deliverRequest = request -> {};
  private @Nullable Status closedWith;
  private boolean ended;

  BridgedCall(
      Responder responder,
      ServerStreamTracer metrics,
      @Nullable Deadline deadline,
      ScheduledExecutorService loop) {
    this.responder = responder;
    this.metrics = metrics;
    Context tracked = memory.filterContext(Context.ROOT);
    if (deadline == null) {
      context = tracked.withCancellation();
    } else {
      context = tracked.withDeadline(deadline, loop);
      context.addListener(cancelled -> expire(), loop);
    }
  }

  <Q, A> void start(ServerMethodDefinition<Q, A> method, Attributes attributes, Metadata headers) {
    MethodDescriptor<Q, A> descriptor = method.getMethodDescriptor();
    context.run(
        () -> {
          ServerCall.Listener<Q> started =
              method.getServerCallHandler().startCall(new Call<>(descriptor, attributes), headers);
          listener = started;
          deliverRequest = bytes -> started.onMessage(descriptor.parseRequest(bytes.newInput()));
        });
  }

  /** Charges a part of the request that has arrived. That may get the call refused. */
  public void onBytesReceived(int bytes) {
    memory.inboundWireSize(bytes);
  }

  /** Passes the whole request to the handler, in protobuf's binary form. */
  public void onRequest(ByteString request) {
    memory.inboundMessageRead(0, request.size(), request.size());
    whileOpen(() -> deliverRequest.accept(request));
    whileOpen(listener::onHalfClose);
  }

  public void onReady() {
    whileOpen(listener::onReady);
  }

  /** Ends the call, once all of its response has been written. */
  public void complete() {
    end(Status.OK, listener::onComplete);
  }

  /** Ends the call without its handler, to which it looks as if the caller had gone. */
  public void cancel(Status why) {
    end(why, listener::onCancel);
  }

  private boolean isOpen() {
    return closedWith == null && !ended;
  }

  private void whileOpen(Runnable event) {
    if (isOpen()) {
      context.run(event);
    }
  }

  private void expire() {
    if (isOpen()) {
      cancel(EXPIRED);
      responder.close(EXPIRED, new Metadata());
    }
  }

  private void end(Status unlessClosed, Runnable lastEvent) {
    if (!ended) {
      ended = true;
      Status status = closedWith != null ? closedWith : unlessClosed;
      memory.streamClosed(status);
      metrics.streamClosed(status);
      context.run(lastEvent);
      context.cancel(null);
    }
  }

  /** The handler's view of the call. */
  private final class Call<Q, A> extends ServerCall<Q, A> {
    private final MethodDescriptor<Q, A> method;
    private final Attributes attributes;

    Call(MethodDescriptor<Q, A> method, Attributes attributes) {
      this.method = method;
      this.attributes = attributes;
    }

    /** There is only one request, and every handler asks for it as it starts. */
    @Override
    public void request(int messages) {}

    @Override
    public void sendHeaders(Metadata headers) {
      if (isOpen()) {
        responder.sendHeaders();
      }
    }

    @Override
    public void sendMessage(A response) {
      if (isOpen()) {
        responder.sendMessage((Message) response);
      }
    }

    @Override
    public void close(Status status, Metadata trailers) {
      if (isOpen()) {
        closedWith = status;
        responder.close(status, trailers);
      }
    }

    @Override
    public boolean isReady() {
      return isOpen() && responder.isReady();
    }

    @Override
    public boolean isCancelled() {
      return ended && closedWith == null;
    }

    @Override
    public Attributes getAttributes() {
      return attributes;
    }

    @Override
    public MethodDescriptor<Q, A> getMethodDescriptor() {
      return method;
    }
  }
}
