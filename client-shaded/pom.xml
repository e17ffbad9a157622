<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.quorate</groupId>
    <artifactId>quorate-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <!-- Gives the shaded jar, which the client module builds, a pom that asks only for what is not inside it. -->
  <artifactId>quorate-client-shaded</artifactId>
  <description>The Java SDK, with its own relocated gRPC, Netty, protobuf and Guava.</description>

  <properties>
    <client.jars>${project.basedir}/../client/target/quorate-client-${project.version}</client.jars>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <!-- Only orders the build. Users do not inherit this scope. -->
    <dependency>
      <groupId>io.quorate</groupId>
      <artifactId>quorate-client</artifactId>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <skip>${skipSdkJars}</skip>
              <target>
                <copy file="${client.jars}-shaded.jar" overwrite="true"
                      tofile="${project.build.directory}/${project.build.finalName}.jar"/>
                <attachartifact file="${client.jars}-sources.jar" classifier="sources" type="jar"/>
                <attachartifact file="${client.jars}-javadoc.jar" classifier="javadoc" type="jar"/>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <!-- Without the copy, this module's jar is empty. -->
        <artifactId>maven-install-plugin</artifactId>
        <configuration>
          <skip>${skipSdkJars}</skip>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
