package io.quorate.construction.internal.pipelined;

/** Hears, on the loop, what a participant does. Nothing that it does depends on this. */
public interface Meters {
  Meters NONE = new Meters() {};
}
