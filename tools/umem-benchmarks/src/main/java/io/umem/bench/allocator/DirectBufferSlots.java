package io.umem.bench.allocator;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import org.openjdk.jmh.annotations.CompilerControl;

/** {@link ByteBuffer#allocateDirect}, freed at once by its cleaner, as libraries do, and not left to the collector. */
@CompilerControl(CompilerControl.Mode.INLINE)
final class DirectBufferSlots extends ObjectSlots<ByteBuffer> {
    private static final MethodHandle INVOKE_CLEANER = findCleaner();

    DirectBufferSlots(int count) {
        super(count);
    }

    private static MethodHandle findCleaner() {
        try {
            Field unsafe = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
            unsafe.setAccessible(true);
            return MethodHandles.lookup()
                    .bind(unsafe.get(null), "invokeCleaner", MethodType.methodType(void.class, ByteBuffer.class));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("this JDK cannot free a direct buffer", e);
        }
    }

    @Override
    ByteBuffer acquire(int size) {
        return ByteBuffer.allocateDirect(size).put(0, (byte) 1);
    }

    @Override
    void release(ByteBuffer buffer) {
        try {
            INVOKE_CLEANER.invokeExact(buffer);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    ByteBuffer reacquire(ByteBuffer buffer, int size) {
        ByteBuffer moved = acquire(size).put(0, buffer, 0, Math.min(size, buffer.capacity()));
        release(buffer);
        return moved;
    }
}
