<!-- The stress tests break allocators on purpose, and each would list its outstanding blocks. -->
<configuration>
  <root level="OFF"/>
</configuration>
