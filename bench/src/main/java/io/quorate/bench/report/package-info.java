/** Shows results: as a page, as charts and as text. */
@NullMarked
package io.quorate.bench.report;

import org.jspecify.annotations.NullMarked;
