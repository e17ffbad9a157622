package io.quorate.embedded;

import io.quorate.client.contract.UserCodeContract;

class UserCodeTest extends SharedCluster implements UserCodeContract {}
