/** What a run found. These records are the format of results.json. */
@NullMarked
package io.quorate.bench.result;

import org.jspecify.annotations.NullMarked;
