/**
 * Fuzzing of the parsers that read files and stored bytes.
 *
 * <p>Read {@code FuzzTarget} first. {@code Fuzzer} is the entry point that {@code .ci/fuzz} runs,
 * and {@code FuzzFindingsTest} keeps what it has found as ordinary tests.
 */
package io.quorate.fuzz;
