package io.quorate.embedded;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import io.quorate.client.Codecs;
import java.util.Collections;
import java.util.Map;
import junit.framework.TestCase;
import junit.framework.TestSuite;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/** Runs Guava's suite for a {@code ConcurrentMap} on the map view of objects in a real cluster. */
@Tag("slow")
class ConcurrentMapTest extends SharedCluster {
  private int maps;

  @TestFactory
  DynamicNode mapViewKeepsTheContractOfAConcurrentMap() {
    TestStringMapGenerator generator =
        new TestStringMapGenerator() {
          @Override
          protected Map<String, String> create(Map.Entry<String, String>[] entries) {
            Map<String, String> map = quorate.objects(Codecs.strings()).asMap(++maps + "/");
            for (Map.Entry<String, String> entry : entries) {
              map.put(entry.getKey(), entry.getValue());
            }
            return map;
          }
        };
    return nodeOf(
        ConcurrentMapTestSuiteBuilder.using(generator)
            .named("asMap")
            .withFeatures(
                MapFeature.GENERAL_PURPOSE,
                MapFeature.ALLOWS_ANY_NULL_QUERIES,
                CollectionFeature.SUPPORTS_ITERATOR_REMOVE,
                CollectionSize.ANY)
            .createTestSuite());
  }

  /** The suite is written for JUnit 3, and as dynamic tests it needs no engine of its own. */
  private static DynamicNode nodeOf(junit.framework.Test test) {
    if (test instanceof TestSuite suite) {
      return DynamicContainer.dynamicContainer(
          suite.getName(), Collections.list(suite.tests()).stream().map(ConcurrentMapTest::nodeOf));
    }
    TestCase single = (TestCase) test;
    return DynamicTest.dynamicTest(single.getName(), single::runBare);
  }
}
