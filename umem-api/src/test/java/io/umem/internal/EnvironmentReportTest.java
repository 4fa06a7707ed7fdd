package io.umem.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.EnvironmentReport.Row;
import io.umem.internal.options.Option;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;

class EnvironmentReportTest {
    @Test
    void showsEachValueAndWhereItCameFrom() {
        Properties properties = new Properties();
        properties.setProperty("umem.options", "max_memory=2048MiB,concurrency=none,size_add=1024");
        properties.setProperty("umem.logging", "fail");
        Map<String, String> variables =
                Map.of("UMEM_OPTIONS", "max_memory=1g,concurrency=5,size_add=24,backend=gone", "UMEM_DEBUG", "default");

        EnvironmentReport report = EnvironmentReport.of("", variables, properties);

        assertThat(report.rows()).extracting(Row::option).containsExactly(Option.values());
        assertThat(report.rows())
                .contains(
                        new Row(Option.BACKEND, "sbrk", "default"),
                        new Row(Option.MAX_MEMORY, "2g", "-Dumem.options"),
                        new Row(Option.CONCURRENCY, "5", "UMEM_OPTIONS"),
                        new Row(Option.SIZE_ADD, "24 1k", "-Dumem.options"),
                        new Row(Option.GUARDS, "on", "UMEM_DEBUG"),
                        new Row(Option.AUDIT, "15", "UMEM_DEBUG"),
                        new Row(Option.LITE, "off", "default"),
                        new Row(Option.LOG_FAIL, "64k", "-Dumem.logging"));
        assertThat(report.warnings())
                .satisfiesExactly(
                        first -> assertThat(first).startsWith("-Dumem.options").contains("concurrency=none"),
                        second -> assertThat(second).startsWith("UMEM_OPTIONS").contains("unknown backend \"gone\""));
    }

    @Test
    void showsOneAllocatorsValuesAndEveryAllocatorsMistakes() {
        Map<String, String> variables = Map.of("UMEM_OPTIONS", "cache:max_memory=1m,net:max_memroy=1g,max_memory=2g");

        EnvironmentReport report = EnvironmentReport.of("Cache", variables, new Properties());

        assertThat(report.rows()).contains(new Row(Option.MAX_MEMORY, "1m", "UMEM_OPTIONS"));
        assertThat(report.warnings()).singleElement().asString().contains("net:max_memroy");
    }
}
