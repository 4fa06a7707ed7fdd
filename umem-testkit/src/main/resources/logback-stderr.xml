<?xml version="1.0" encoding="UTF-8"?>
<!-- For a child JVM that is started with Logback: the log goes to standard error, where its test reads it. -->
<configuration>
  <appender name="err" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%level %logger: %message%n</pattern>
    </encoder>
  </appender>
  <root level="INFO">
    <appender-ref ref="err"/>
  </root>
</configuration>
