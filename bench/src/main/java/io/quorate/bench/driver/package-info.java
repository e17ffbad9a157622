/** What the workloads need of a system. */
@NullMarked
package io.quorate.bench.driver;

import org.jspecify.annotations.NullMarked;
