package io.umem.malloc;

import static io.umem.Umem.NULL;
import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Assumptions;

/** One in-memory database of the system's SQLite, which takes all its memory from a {@link Malloc}. */
@SuppressWarnings("restricted")
final class Sqlite implements AutoCloseable {
    static final int OK = 0;
    static final int NOMEM = 7;

    private static final int ROW = 100;
    private static final int CONFIG_MALLOC = 4;
    private static final Linker LINKER = Linker.nativeLinker();

    private final Arena arena = Arena.ofConfined();
    private final SymbolLookup library = load();
    private final long db;

    Sqlite(Malloc c) {
        FunctionDescriptor config = FunctionDescriptor.of(JAVA_INT, JAVA_INT, ADDRESS);
        Object[] arguments = {CONFIG_MALLOC, memMethods(c.functionPointers(arena))};
        assertThat(C.invoke(function("config"), config, arguments, Linker.Option.firstVariadicArg(1)))
                .isEqualTo(OK);
        MemorySegment out = arena.allocate(JAVA_LONG);
        assertThat(C.callInt(function("open"), text(":memory:"), out.address())).isEqualTo(OK);
        db = out.get(JAVA_LONG, 0);
    }

    private static SymbolLookup load() {
        try {
            return SymbolLookup.libraryLookup("libsqlite3.so.0", Arena.global());
        } catch (IllegalArgumentException e) {
            return Assumptions.abort("libsqlite3.so.0 is not installed (Debian: libsqlite3-0)");
        }
    }

    /** Lays out a {@code sqlite3_mem_methods}. Its sizes are {@code int}s, so three of our functions are adapted. */
    private MemorySegment memMethods(FunctionPointers ours) {
        FunctionDescriptor unary = FunctionDescriptor.of(JAVA_LONG, JAVA_LONG);
        FunctionDescriptor binary = unary.appendArgumentLayouts(JAVA_LONG);
        FunctionDescriptor init = FunctionDescriptor.of(JAVA_INT, JAVA_LONG);
        FunctionDescriptor shutdown = FunctionDescriptor.ofVoid(JAVA_LONG);
        MemorySegment[] methods = {
            stub(LINKER.downcallHandle(ours.malloc(), unary), FunctionDescriptor.of(JAVA_LONG, JAVA_INT)),
            ours.free(),
            stub(LINKER.downcallHandle(ours.realloc(), binary), unary.appendArgumentLayouts(JAVA_INT)),
            stub(LINKER.downcallHandle(ours.usableSize(), unary), FunctionDescriptor.of(JAVA_INT, JAVA_LONG)),
            stub(MethodHandles.identity(int.class), FunctionDescriptor.of(JAVA_INT, JAVA_INT)),
            stub(MethodHandles.empty(init.toMethodType()), init),
            stub(MethodHandles.empty(shutdown.toMethodType()), shutdown),
            MemorySegment.NULL
        };
        MemorySegment struct = arena.allocate(ADDRESS, methods.length);
        for (int i = 0; i < methods.length; i++) {
            struct.setAtIndex(ADDRESS, i, methods[i]);
        }
        return struct;
    }

    private MemorySegment stub(MethodHandle target, FunctionDescriptor type) {
        return LINKER.upcallStub(MethodHandles.explicitCastArguments(target, type.toMethodType()), type, arena);
    }

    private MemorySegment function(String name) {
        return library.findOrThrow("sqlite3_" + name);
    }

    private long text(String text) {
        return arena.allocateFrom(text).address();
    }

    /** Runs statements, and returns SQLite's result code. */
    int execute(String sql) {
        return C.callInt(function("exec"), db, text(sql), NULL, NULL, NULL);
    }

    /** Returns the first row of a query. */
    List<Long> query(String sql) {
        MemorySegment out = arena.allocate(JAVA_LONG);
        assertThat(C.callInt(function("prepare_v2"), db, text(sql), -1, out.address(), NULL))
                .isEqualTo(OK);
        long statement = out.get(JAVA_LONG, 0);
        try {
            assertThat(C.callInt(function("step"), statement)).isEqualTo(ROW);
            List<Long> row = new ArrayList<>();
            for (int i = 0; i < C.callInt(function("column_count"), statement); i++) {
                row.add(C.call(function("column_int64"), statement, i));
            }
            return row;
        } finally {
            C.callInt(function("finalize"), statement);
        }
    }

    /** Returns the bytes that SQLite believes it holds. */
    long memoryUsed() {
        return C.call(function("memory_used"));
    }

    @Override
    public void close() {
        assertThat(C.callInt(function("close"), db)).isEqualTo(OK);
        assertThat(C.callInt(function("shutdown"))).isEqualTo(OK);
        arena.close();
    }
}
