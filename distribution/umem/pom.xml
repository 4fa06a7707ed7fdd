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

  <artifactId>umem</artifactId>
  <description>All that a program needs: the API, the engine, both backends and the malloc family.</description>

  <dependencies>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-api</artifactId>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-slab</artifactId>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-backend-sbrk</artifactId>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-backend-mmap</artifactId>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-compat-malloc</artifactId>
    </dependency>
  </dependencies>
</project>
