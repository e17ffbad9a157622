/** Programs that use the SDK. Each takes the cluster's endpoints as its argument. */
@NullMarked
package io.quorate.examples;

import org.jspecify.annotations.NullMarked;
