package io.quorate.client;

/** A call failed for a reason that lies in the cluster. */
public abstract class QuorateException extends RuntimeException {
  QuorateException(String message) {
    super(message);
  }
}
