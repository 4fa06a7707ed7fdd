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

  <artifactId>umem-benchmarks</artifactId>
  <description>Speed and footprint benchmarks beside other allocators.</description>

  <properties>
    <umem.unpublished>true</umem.unpublished>
    <!-- JMH's processor leaves annotations other than its own unclaimed. -->
    <umem.lint>-Xlint:all,-processing</umem.lint>
    <umem.test.args>--sun-misc-unsafe-memory-access=allow</umem.test.args>
    <jmh.version>1.37</jmh.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-api</artifactId>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-vmem</artifactId>
    </dependency>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-slab</artifactId>
      <scope>runtime</scope>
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
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-netty</artifactId>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-buffer</artifactId>
      <version>4.2.21.Final</version>
    </dependency>
    <!-- Only for the build of mimalloc 3 that it holds. LWJGL's own bindings are not used. -->
    <dependency>
      <groupId>org.lwjgl</groupId>
      <artifactId>lwjgl-mimalloc</artifactId>
      <version>3.4.3</version>
      <classifier>natives-linux</classifier>
      <scope>runtime</scope>
      <exclusions>
        <exclusion>
          <groupId>org.lwjgl</groupId>
          <artifactId>lwjgl</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jmh</groupId>
      <artifactId>jmh-core</artifactId>
      <version>${jmh.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <version>2.0.20</version>
      <scope>runtime</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <annotationProcessorPaths combine.children="append">
            <path>
              <groupId>org.openjdk.jmh</groupId>
              <artifactId>jmh-generator-annprocess</artifactId>
              <version>${jmh.version}</version>
            </path>
          </annotationProcessorPaths>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- The benchmarks bring an SLF4J binding of their own, and two would draw a warning. -->
          <classpathDependencyExcludes>
            <exclude>ch.qos.logback:logback-classic</exclude>
          </classpathDependencyExcludes>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>launcher-class-path</id>
            <phase>package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputDirectory>${project.build.directory}/lib</outputDirectory>
              <!-- A rebuilt umem jar keeps its name, and a stale one must never be measured. -->
              <overWriteReleases>true</overWriteReleases>
              <stripVersion>true</stripVersion>
              <silent>true</silent>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
