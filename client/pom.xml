<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.quorate</groupId>
    <artifactId>quorate-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>quorate-client</artifactId>
  <description>The Java SDK.</description>

  <dependencies>
    <dependency>
      <groupId>io.quorate</groupId>
      <artifactId>quorate-universal-construction</artifactId>
    </dependency>
    <dependency>
      <groupId>io.quorate</groupId>
      <artifactId>quorate-proto</artifactId>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-netty</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-core</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- Every back end runs the same contract tests. -->
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>test-jar</goal>
            </goals>
            <configuration>
              <!-- Built even when tests are skipped, because Maven still resolves it then. -->
              <skip>false</skip>
              <includes>
                <include>io/quorate/client/contract/**</include>
              </includes>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
      </plugin>
      <plugin>
        <!-- Not attached: under a classifier it would share this pom's dependencies. See client-shaded. -->
        <artifactId>maven-shade-plugin</artifactId>
        <version>3.6.2</version>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <skip>${skipSdkJars}</skip>
              <outputFile>${project.build.directory}/${project.build.finalName}-shaded.jar</outputFile>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <artifactSet>
                <excludes>
                  <!-- These stay the user's. -->
                  <exclude>com.fasterxml.jackson.core</exclude>
                  <exclude>io.micrometer</exclude>
                  <exclude>org.hdrhistogram</exclude>
                  <exclude>org.latencyutils</exclude>
                  <exclude>org.jspecify</exclude>
                  <exclude>org.slf4j</exclude>
                  <!-- Annotations that nothing reads at run time. -->
                  <exclude>com.google.android:annotations</exclude>
                  <exclude>com.google.code.findbugs</exclude>
                  <exclude>com.google.errorprone</exclude>
                  <exclude>com.google.j2objc</exclude>
                  <exclude>org.codehaus.mojo</exclude>
                </excludes>
              </artifactSet>
              <relocations>
                <relocation>
                  <pattern>io.grpc</pattern>
                  <shadedPattern>io.quorate.internal.shaded.grpc</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>io.netty</pattern>
                  <shadedPattern>io.quorate.internal.shaded.netty</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>io.perfmark</pattern>
                  <shadedPattern>io.quorate.internal.shaded.perfmark</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>com.google</pattern>
                  <shadedPattern>io.quorate.internal.shaded.google</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>io.quorate.proto</pattern>
                  <shadedPattern>io.quorate.internal.shaded.proto</shadedPattern>
                </relocation>
              </relocations>
              <filters>
                <filter>
                  <!-- Any other file would keep its name, and could hide the user's copy. -->
                  <artifact>*:*</artifact>
                  <includes>
                    <include>com/**</include>
                    <include>io/**</include>
                    <include>META-INF/services/io.*</include>
                  </includes>
                </filter>
              </filters>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <manifestEntries>
                    <Automatic-Module-Name>io.quorate.client</Automatic-Module-Name>
                    <Implementation-Version>${project.version}</Implementation-Version>
                  </manifestEntries>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.IncludeResourceTransformer">
                  <resource>META-INF/quorate/LICENSE</resource>
                  <file>${project.basedir}/../LICENSE</file>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.IncludeResourceTransformer">
                  <resource>META-INF/quorate/THIRD-PARTY.md</resource>
                  <file>${project.basedir}/../THIRD-PARTY.md</file>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
