package io.quorate.primitives.explorer;

import java.util.List;
import java.util.Set;

/**
 * What a search saw.
 *
 * @param configurations how many it checked; a seeded search counts repeats
 * @param outcomes the results, in process order, of the runs in which every process finished
 * @param registers how many were accessed: in the whole search if exhaustive, else in any one run
 * @param mostSteps the most steps of one process in one run; a poll counts as one attempt
 * @param mostSoloSteps the longest run of {@link Explorer#soloWithin}, or 0 without that check
 */
public record Report<R>(
    long configurations, Set<List<R>> outcomes, int registers, int mostSteps, int mostSoloSteps) {}
