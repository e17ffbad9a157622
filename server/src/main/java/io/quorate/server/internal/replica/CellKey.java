package io.quorate.server.internal.replica;

import io.quorate.construction.internal.cell.CellKind;

/** Identifies a cell. One name can have a cell of each kind. */
public record CellKey(CellKind kind, String name) {}
