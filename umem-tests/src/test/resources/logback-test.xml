<?xml version="1.0" encoding="UTF-8"?>
<!-- No appender: tests provoke warnings on purpose, and read them through LogCapture. -->
<configuration>
  <root level="INFO"/>
</configuration>
