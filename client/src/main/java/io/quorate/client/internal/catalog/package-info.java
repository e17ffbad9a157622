/**
 * Lists, inspects and deletes objects of every type. Read {@code ReplicatedCatalog} first. Each
 * feature is a chain of ordinary calls, so none of this runs on the loop.
 */
@NullMarked
package io.quorate.client.internal.catalog;

import org.jspecify.annotations.NullMarked;
