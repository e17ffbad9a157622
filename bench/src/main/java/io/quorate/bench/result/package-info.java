/**
 * What a run of the benchmark found. These records are the format of results.json, so renaming a
 * component changes that file.
 *
 * <p>Read {@code BenchmarkResults} first, which is the root. {@code Ratios} has the comparisons.
 */
@NullMarked
package io.quorate.bench.result;

import org.jspecify.annotations.NullMarked;
