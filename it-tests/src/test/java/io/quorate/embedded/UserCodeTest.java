package io.quorate.embedded;

import io.quorate.client.contract.UserCodeContract;

/** Runs the shared contract for users' operations and codecs on native nodes. */
class UserCodeTest extends SharedCluster implements UserCodeContract {}
