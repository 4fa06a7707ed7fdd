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

  <artifactId>umem-guice</artifactId>
  <description>A Guice module that binds Umem, Malloc and object caches.</description>

  <properties>
    <!-- Guice would define its generated classes through sun.misc.Unsafe. -->
    <umem.test.args>-Dguice_custom_class_loading=CHILD</umem.test.args>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-api</artifactId>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-compat-malloc</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.inject</groupId>
      <artifactId>guice</artifactId>
      <version>7.0.0</version>
    </dependency>
    <!-- The Guava that Guice names calls sun.misc.Unsafe, of which JDK 25 warns. -->
    <dependency>
      <groupId>com.google.guava</groupId>
      <artifactId>guava</artifactId>
      <version>33.8.0-jre</version>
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
  </dependencies>
</project>
