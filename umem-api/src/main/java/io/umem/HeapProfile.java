package io.umem;

import java.io.IOException;
import java.io.OutputStream;

/**
 * The blocks that were live at one moment, added up by the stack that allocated them. Stacks need {@code UMEM_DEBUG=sample}
 * or {@code audit}; with neither, each cache stands for its blocks. A profile never changes, and any thread may write it.
 * Writing leaves the stream open.
 *
 * {@snippet :
 * try (OutputStream out = Files.newOutputStream(Path.of("heap.pb.gz"))) {
 *     umem.inspector().profile().writePprof(out);
 * }
 * }
 */
public interface HeapProfile {
    /** Writes the gzipped format that {@code pprof} reads, with the values {@code inuse_objects} and {@code inuse_space}. */
    void writePprof(OutputStream out) throws IOException;

    /** Writes what flame graph tools read, in UTF-8: for each stack a line such as {@code App.main;App.load 4096}, in bytes. */
    void writeCollapsed(OutputStream out) throws IOException;

    /** Like {@link #writeCollapsed}, but it counts blocks. */
    void writeCollapsedBlocks(OutputStream out) throws IOException;
}
