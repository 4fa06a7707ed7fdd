<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.umem</groupId>
    <artifactId>umem-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>umem-slab</artifactId>
  <description>The engine: thread caches, magazines, slabs, reaping and debugging.</description>

  <properties>
    <umem.test.tier>4</umem.test.tier>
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
      <artifactId>umem-testkit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <!-- Mutation testing, outside CI, with Maven on JDK 25: mvn -Dquick -Ppit -pl umem-slab -am test-compile
         That mutates umem-vmem too; -DtargetClasses=io.umem.slab.* -DfailWhenNoMutations=false leaves it out. -->
    <profile>
      <id>pit</id>
      <build>
        <plugins>
          <plugin>
            <groupId>org.pitest</groupId>
            <artifactId>pitest-maven</artifactId>
            <version>1.30.2</version>
            <dependencies>
              <dependency>
                <groupId>org.pitest</groupId>
                <artifactId>pitest-junit5-plugin</artifactId>
                <version>1.2.3</version>
              </dependency>
            </dependencies>
            <configuration>
              <jvmArgs>
                <arg>--enable-native-access=ALL-UNNAMED</arg>
                <arg>-Xmx256m</arg>
                <arg>-XX:+UseSerialGC</arg>
                <arg>-XX:TieredStopAtLevel=1</arg>
                <!-- A mutant may crash its JVM, which should then end at once and leave no file. -->
                <arg>-XX:+SuppressFatalErrorMessage</arg>
                <arg>-XX:-CreateCoredumpOnCrash</arg>
              </jvmArgs>
              <threads>1</threads>
              <timeoutConstant>1000</timeoutConstant>
              <outputFormats>
                <format>HTML</format>
                <format>CSV</format>
              </outputFormats>
            </configuration>
            <executions>
              <execution>
                <phase>test-compile</phase>
                <goals>
                  <goal>mutationCoverage</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
