package io.quorate.checker.internal.listappend;

/** The ways in which a list-append history can be wrong. The names with a G are Adya's. */
public enum AnomalyType {
  GARBAGE_READ("garbage-read", "an element from nowhere"),
  DUPLICATE_ELEMENT("duplicate-element", "an append applied twice"),
  INTERNAL("internal", "a transaction that contradicts itself"),
  INCOMPATIBLE_ORDER("incompatible-order", "no single order of appends"),
  G1A("G1a", "aborted read"),
  G1B("G1b", "intermediate read"),
  G0("G0", "write cycle"),
  G1C("G1c", "circular information flow"),
  G_SINGLE("G-single", "one missed append"),
  G2_ITEM("G2-item", "several missed appends");

  final String label;
  final String meaning;

  AnomalyType(String label, String meaning) {
    this.label = label;
    this.meaning = meaning;
  }
}
