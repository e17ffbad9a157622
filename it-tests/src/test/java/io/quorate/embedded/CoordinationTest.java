package io.quorate.embedded;

import io.quorate.client.contract.CoordinationContract;

class CoordinationTest extends SharedCluster implements CoordinationContract {}
