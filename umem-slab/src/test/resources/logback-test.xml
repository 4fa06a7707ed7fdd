<!-- Nothing is printed: a test that expects a line reads it through Logged. -->
<configuration>
  <root level="WARN"/>
</configuration>
