package io.quorate.server.internal.replica;

import io.quorate.construction.internal.cell.Cell;

/**
 * What a scan sees of a cell.
 *
 * @param head the cell. Unless the scan asked for whole values, its value may be cut off after
 *     {@code StateHeader.MAX_BYTES}
 * @param bytes the size of the whole value
 */
public record ScanEntry(String name, Cell head, int bytes) {}
