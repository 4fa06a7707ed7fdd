<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.umem</groupId>
    <artifactId>umem-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>umem-tests</artifactId>
  <description>Tests that cross modules.</description>

  <properties>
    <umem.unpublished>true</umem.unpublished>
  </properties>

  <dependencies>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-api</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-vmem</artifactId>
      <scope>test</scope>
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
      <groupId>io.umem</groupId>
      <artifactId>umem-backend-mmap</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-compat-malloc</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-guice</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-cli</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-netty</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-arrow</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-transport</artifactId>
      <version>4.2.21.Final</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.arrow</groupId>
      <artifactId>arrow-vector</artifactId>
      <version>19.0.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.jetbrains.lincheck</groupId>
      <artifactId>lincheck</artifactId>
      <version>3.7</version>
      <scope>test</scope>
      <exclusions>
        <!-- AssertJ brings one that knows this JDK. -->
        <exclusion>
          <groupId>net.bytebuddy</groupId>
          <artifactId>byte-buddy</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- Most of the time goes to waiting for child processes. No two classes share a port, a file or a process. -->
          <forkCount>2</forkCount>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
