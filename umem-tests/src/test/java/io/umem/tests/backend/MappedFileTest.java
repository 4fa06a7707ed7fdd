package io.umem.tests.backend;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.spi.Backend;
import io.umem.tests.support.ChildJvm;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(value = OS.LINUX, architectures = "amd64")
class MappedFileTest {
    @Test
    void zeroingAPageThatTheFileCannotSupplyIsAnErrorAndNotACrash(@TempDir Path directory) {
        ChildJvm child =
                ChildJvm.of(Truncated.class).args(directory.resolve("heap").toString());

        assertThat(child.run().assertSuccess().out()).contains("InternalError");
    }

    /** A file that was cut short fails as one on a full disk does. */
    static final class Truncated {
        public static void main(String[] args) throws IOException {
            try (FileChannel file = FileChannel.open(Path.of(args[0]), CREATE, READ, WRITE)) {
                MemorySegment mapped = file.map(FileChannel.MapMode.READ_WRITE, 0, 16 << 20, Arena.global());
                Umem umem = Umem.builder().backend(Backend.of(mapped)).build();
                file.truncate(0);
                try {
                    System.out.println(umem.zalloc(64 << 10)); // The JVM may throw only at the next native call.
                } catch (InternalError e) {
                    System.out.print("InternalError");
                }
            }
        }
    }
}
