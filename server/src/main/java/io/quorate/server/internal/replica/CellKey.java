package io.quorate.server.internal.replica;

import io.quorate.construction.internal.cell.CellKind;

/** Names one cell. */
public record CellKey(CellKind kind, String name) {}
