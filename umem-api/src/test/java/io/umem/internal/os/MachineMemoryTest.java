package io.umem.internal.os;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MachineMemoryTest {
    @TempDir
    private Path root;

    private void write(String file, String text) throws IOException {
        Files.createDirectories(root.resolve(file).getParent());
        Files.writeString(root.resolve(file), text + "\n");
    }

    private long limit() {
        return MachineMemory.fromFiles(root.toString());
    }

    @Test
    void withNoGroupItIsTheMachinesMemory() throws IOException {
        assertThat(limit()).isEqualTo(Long.MAX_VALUE);
        write("proc/meminfo", "MemTotal:        8192 kB\nMemFree: 12 kB");
        assertThat(limit()).isEqualTo(8 << 20);
    }

    @Test
    void inVersion2TheTightestAncestorCounts() throws IOException {
        write("proc/meminfo", "MemTotal: 8192 kB");
        write("proc/self/cgroup", "0::/pods/a:b/app");
        write("proc/self/mountinfo", "30 25 0:26 / /sys/my\\040groups rw shared:4 - cgroup2 cgroup2 rw,nsdelegate");
        write("sys/my groups/pods/a:b/app/memory.max", "max");
        assertThat(limit()).isEqualTo(8 << 20);

        write("sys/my groups/pods/a:b/memory.max", "3000000");
        write("sys/my groups/pods/memory.max", "2000000");
        assertThat(limit()).isEqualTo(2_000_000);
    }

    @Test
    void aVersion2ContainerSeesItsGroupAsTheRoot() throws IOException {
        write("proc/self/cgroup", "0::/");
        write("proc/self/mountinfo", "30 25 0:26 / /sys/fs/cgroup ro - cgroup2 cgroup rw");
        write("sys/fs/cgroup/memory.max", "1000000");
        assertThat(limit()).isEqualTo(1_000_000);
    }

    @Test
    void aVersion1ContainerHasOnlyItsSubtreeMounted() throws IOException {
        write("proc/meminfo", "MemTotal: 8192 kB");
        write("proc/self/cgroup", "5:cpu,cpuacct:/docker/abc\n4:memory:/docker/abc\n0::/");
        write("proc/self/mountinfo", """
                33 32 0:30 /docker/abc /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu,cpuacct
                36 32 0:33 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory""");
        write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712");
        assertThat(limit()).isEqualTo(8 << 20);

        write("sys/fs/cgroup/memory/memory.limit_in_bytes", "4000000");
        assertThat(limit()).isEqualTo(4_000_000);
    }

    @ParameterizedTest
    @CsvSource({
        "/app, /other, false",
        "/app, /ap, false",
        "/app, /app/child, false",
        "/, /other, false",
        "/, /../other, false",
        "/../other, /, false",
        "/../../other, /.., false",
        "/app, /app, true",
        "/app/worker, /app, true",
        "/app, /../.., true",
        "/../other, /../.., true",
        "/../other, /../other, true"
    })
    void aMountedGroupCountsOnlyIfItIsOursOrAnAncestor(String own, String mounted, boolean counts) throws IOException {
        write("mnt/group/memory.max", "1000000");
        write("mnt/group/memory.limit_in_bytes", "2000000");

        write("proc/self/cgroup", "0::" + own);
        write("proc/self/mountinfo", "30 25 0:26 " + mounted + " /mnt/group rw - cgroup2 cgroup2 rw");
        assertThat(limit()).isEqualTo(counts ? 1_000_000 : Long.MAX_VALUE);

        write("proc/self/cgroup", "4:memory:" + own);
        write("proc/self/mountinfo", "30 25 0:26 " + mounted + " /mnt/group rw - cgroup cgroup rw,memory");
        assertThat(limit()).isEqualTo(counts ? 2_000_000 : Long.MAX_VALUE);
    }

    @Test
    void anotherGroupMountedOverOursDoesNotCount() throws IOException {
        write("proc/self/cgroup", "0::/pod/app");
        write("proc/self/mountinfo", """
                30 25 0:26 / /groups rw - cgroup2 cgroup2 rw
                31 30 0:26 /other /groups/pod/app rw - cgroup2 cgroup2 rw
                25 1 8:1 / / rw - ext4 /dev/root rw""");
        write("groups/pod/memory.max", "5000000");
        write("groups/pod/app/memory.max", "1000000");
        assertThat(limit()).isEqualTo(5_000_000);
    }

    @Test
    void garbageMeansNoLimit() throws IOException {
        write("proc/meminfo", "MemTotal: 99999999999999999999999 kB");
        write("proc/self/cgroup", "::\n:\n0::odd");
        write("proc/self/mountinfo", " - cgroup2 \n1 - cgroup2 a b");
        assertThat(limit()).isEqualTo(Long.MAX_VALUE);
    }
}
