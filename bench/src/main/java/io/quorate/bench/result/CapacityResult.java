package io.quorate.bench.result;

/**
 * What the capacity workload found, on a cluster with many keys and small heaps.
 *
 * @param restartSeconds from starting a killed node until it serves
 * @param peakResidentMib the most memory that a node held while loading; 0 if unknown
 * @param diskMib the size of one node's data
 */
public record CapacityResult(
    int keys,
    int heapMib,
    double loadedPerSecond,
    double restartSeconds,
    double peakResidentMib,
    double diskMib,
    StateCheck check) {}
