package io.quorate.construction.internal.queue;

/** An item, and how many were offered before it in this life of the queue. */
@SuppressWarnings("ArrayRecordComponent") // Items are told apart by position.
record Item(long position, byte[] bytes) {
  /** Far more than its encoding takes, so that it also bounds the number of items in a segment. */
  private static final int OVERHEAD = 128;

  int weight() {
    return OVERHEAD + bytes.length;
  }

  void write(Encoder out) {
    out.putLong(position).putBytes(bytes);
  }

  static Item read(Decoder in) {
    return new Item(in.getLong(), in.getBytes());
  }
}
