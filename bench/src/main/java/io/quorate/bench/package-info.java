/** The benchmark: the same workloads on Quorate and on its peers. */
@NullMarked
package io.quorate.bench;

import org.jspecify.annotations.NullMarked;
