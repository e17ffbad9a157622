package io.quorate.embedded;

import io.quorate.client.contract.CoordinationContract;

/** Runs the shared contract of locks, semaphores and elections on native nodes. */
class CoordinationTest extends SharedCluster implements CoordinationContract {}
