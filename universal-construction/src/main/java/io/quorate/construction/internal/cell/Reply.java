package io.quorate.construction.internal.cell;

import java.util.List;

/**
 * One replica's answer to an exchange.
 *
 * @param cells what each read step found, in order
 * @param floor a round above those of all objects that the replica has forgotten
 */
public record Reply(List<Cell> cells, long floor) {}
