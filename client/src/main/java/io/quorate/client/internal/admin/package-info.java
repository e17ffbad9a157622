/**
 * Calls for operators. {@code AdminClient} gives backups access to all that is stored, as a {@code
 * ClusterSnapshot} that {@code SnapshotCall} takes. {@code MembershipAdmin} changes the members,
 * and {@code ReconfigurationCall} has the steps of that. Read {@code MembershipAdmin} first.
 */
@NullMarked
package io.quorate.client.internal.admin;

import org.jspecify.annotations.NullMarked;
