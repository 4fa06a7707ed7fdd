<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.umem</groupId>
    <artifactId>umem-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>umem-arrow</artifactId>
  <description>An Apache Arrow allocation manager on umem.</description>

  <properties>
    <arrow.version>19.0.0</arrow.version>
    <!-- Arrow's classes carry annotations whose jars it does not pass on. -->
    <umem.lint>-Xlint:all,-classfile</umem.lint>
    <umem.test.args>--add-opens=java.base/java.nio=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow</umem.test.args>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-api</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.arrow</groupId>
      <artifactId>arrow-memory-core</artifactId>
      <version>${arrow.version}</version>
    </dependency>
    <!-- Arrow fails to start unless it finds one of its own allocation managers, even when it is given another. -->
    <dependency>
      <groupId>org.apache.arrow</groupId>
      <artifactId>arrow-memory-unsafe</artifactId>
      <version>${arrow.version}</version>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-slab</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-backend-sbrk</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.arrow</groupId>
      <artifactId>arrow-vector</artifactId>
      <version>${arrow.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
