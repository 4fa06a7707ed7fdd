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

  <artifactId>umem-netty</artifactId>
  <description>A Netty ByteBufAllocator on umem.</description>

  <properties>
    <netty.version>4.2.21.Final</netty.version>
    <netty41.version>4.1.138.Final</netty41.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.umem</groupId>
      <artifactId>umem-api</artifactId>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-buffer</artifactId>
      <version>${netty.version}</version>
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
      <groupId>io.netty</groupId>
      <artifactId>netty-transport</artifactId>
      <version>${netty.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-transport-native-epoll</artifactId>
      <version>${netty.version}</version>
      <classifier>linux-x86_64</classifier>
      <scope>test</scope>
    </dependency>
    <!-- Netty's own tests of a buffer. It publishes them for 4.1, and they run on 4.2 as well. -->
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-buffer</artifactId>
      <version>${netty41.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <!-- Netty takes other paths through a buffer when it may use sun.misc.Unsafe. -->
          <execution>
            <id>unsafe-on</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>${umem.test.jvm} --sun-misc-unsafe-memory-access=allow -Dio.netty.noUnsafe=false</argLine>
              <excludes>
                <!-- It is slow, and runs with Unsafe below. -->
                <exclude>**/NettysOwnTest*</exclude>
              </excludes>
              <reportNameSuffix>unsafe-on</reportNameSuffix>
            </configuration>
          </execution>
          <!-- The tagged tests again, on Netty 4.1, which uses Unsafe by default. -->
          <execution>
            <id>netty-4.1</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>${umem.test.jvm} --sun-misc-unsafe-memory-access=allow -Dio.netty.noUnsafe=false</argLine>
              <classpathDependencyExcludes>
                <exclude>io.netty:netty-buffer:jar</exclude>
                <exclude>io.netty:netty-common</exclude>
              </classpathDependencyExcludes>
              <additionalClasspathDependencies>
                <dependency>
                  <groupId>io.netty</groupId>
                  <artifactId>netty-buffer</artifactId>
                  <version>${netty41.version}</version>
                </dependency>
              </additionalClasspathDependencies>
              <groups>netty-4.1</groups>
              <systemPropertyVariables>
                <expected.netty>${netty41.version}</expected.netty>
              </systemPropertyVariables>
              <reportNameSuffix>netty-4.1</reportNameSuffix>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
