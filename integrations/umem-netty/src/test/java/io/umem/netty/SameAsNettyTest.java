package io.umem.netty;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.buffer.UnpooledHeapByteBuf;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Calls the methods of {@code ByteBuf} with the same random arguments, good and bad, on our buffer and on Netty's
 * plainest one, on the heap, and compares the results and everything that the call could have changed.
 */
@Tag("netty-4.1")
class SameAsNettyTest extends NettyFixture {
    private static final ByteBufAllocator NETTY = new UnpooledByteBufAllocator(false);
    private static final boolean ON_NETTY_4_1 =
            System.getProperty("expected.netty", "").startsWith("4.1.");
    private static final int SIZE = 48;
    private static final int CALLS_PER_METHOD = 30;

    /** Their answers are a matter of implementation. */
    private static final Set<String> EXEMPT = Set.of(
            "alloc", "unwrap", "memoryAddress", "hasMemoryAddress", "isDirect", "hasArray", "array", "arrayOffset");

    enum View {
        WHOLE(buffer -> buffer),
        SLICE(buffer -> buffer.slice(3, SIZE - 8)),
        DUPLICATE(ByteBuf::duplicate),
        READ_ONLY(ByteBuf::asReadOnly),
        COMPOSITE(buffer -> buffer.alloc()
                .compositeDirectBuffer()
                .addComponents(true, buffer.retainedSlice(21, 27), buffer.retainedSlice(0, 21)));

        @SuppressWarnings("ImmutableEnumChecker") // the functions have no state
        final UnaryOperator<ByteBuf> of;

        View(UnaryOperator<ByteBuf> of) {
            this.of = of;
        }
    }

    private static final Map<Class<?>, Function<Invocation, Object>> ARGUMENTS = Map.ofEntries(
            Map.entry(int.class, call -> call.random.nextInt(8) == 0 ? call.wildInt() : call.random.nextInt(SIZE / 2)),
            Map.entry(long.class, call -> call.random.nextLong()),
            Map.entry(byte.class, call -> (byte) call.random.nextInt()),
            Map.entry(float.class, call -> call.random.nextFloat()),
            Map.entry(double.class, call -> call.random.nextDouble()),
            Map.entry(boolean.class, call -> call.random.nextBoolean()),
            Map.entry(byte[].class, call -> call.bytes(call.random.nextInt(SIZE))),
            Map.entry(CharSequence.class, call -> "größe €".repeat(call.random.nextInt(3))),
            Map.entry(Charset.class, call -> List.of(UTF_8, UTF_16, US_ASCII).get(call.random.nextInt(3))),
            Map.entry(InputStream.class, call -> new ByteArrayInputStream(call.bytes(call.random.nextInt(SIZE)))),
            Map.entry(OutputStream.class, _ -> new ByteArrayOutputStream()),
            Map.entry(ByteBuffer.class, Invocation::nioBuffer),
            Map.entry(ByteBuf.class, Invocation::otherBuffer));

    @ParameterizedTest
    @EnumSource
    void everyMethodAgrees(View view) throws IllegalAccessException {
        List<Method> methods = Arrays.stream(ByteBuf.class.getDeclaredMethods())
                .filter(method -> Modifier.isPublic(method.getModifiers()) && !method.isBridge())
                .filter(method ->
                        method.getParameterCount() > 0 || !method.getName().equals("toString"))
                .filter(method -> !EXEMPT.contains(method.getName()))
                .filter(method -> ARGUMENTS.keySet().containsAll(List.of(method.getParameterTypes())))
                // With Unsafe on, Netty writes text through a read-only view of any direct buffer, its own too.
                .filter(method -> view != View.READ_ONLY || !method.getName().endsWith("CharSequence"))
                // In 4.1, a slice of Netty's heap buffer decodes text from outside its bounds. Ours refuses.
                .filter(method ->
                        view != View.SLICE || !ON_NETTY_4_1 || !method.getName().equals("toString"))
                .sorted(Comparator.comparing(Method::toString))
                .toList();
        assertThat(methods).hasSizeGreaterThan(150);
        Random seeds = new Random(view.name().hashCode());
        for (Method method : methods) {
            for (int i = 0; i < (method.getParameterCount() == 0 ? 3 : CALLS_PER_METHOD); i++) {
                long seed = seeds.nextLong();
                assertThat(new Invocation(allocator, seed).outcome(view, method))
                        .as("%s with seed %d", method, seed)
                        .isEqualTo(new Invocation(NETTY, seed).outcome(view, method));
            }
        }
    }

    private static final class Invocation {
        private final ByteBufAllocator allocator;
        private final Random random;
        private final List<ByteBuf> owned = new ArrayList<>();
        private ByteBuffer nioContents = ByteBuffer.allocate(0);

        Invocation(ByteBufAllocator allocator, long seed) {
            this.allocator = allocator;
            this.random = new Random(seed);
        }

        String outcome(View view, Method method) throws IllegalAccessException {
            ByteBuf whole = filled(
                    allocator instanceof UmemByteBufAllocator
                            ? allocator.directBuffer(SIZE, 2 * SIZE)
                            : new UnpooledHeapByteBuf(allocator, SIZE, 2 * SIZE));
            ByteBuf target = own(view.of.apply(whole));
            target.setIndex(random.nextInt(8), 8 + random.nextInt(target.capacity() - 7));
            Object[] arguments = Arrays.stream(method.getParameterTypes())
                    .map(type -> ARGUMENTS.get(type).apply(this))
                    .toArray();
            try {
                Object result = method.invoke(target, arguments);
                if (result instanceof ByteBuf buffer) {
                    owned.addFirst(buffer); // released last: it may be what a leak tracker wraps
                }
                return describe(result) + describe(target) + describe(arguments) + describe(nioContents);
            } catch (InvocationTargetException e) {
                // Netty's own buffers differ in which exception a bad index gets.
                return e.getCause() instanceof RuntimeException
                        ? "refused"
                        : e.getCause().toString();
            } finally {
                for (ByteBuf buffer : owned.reversed()) {
                    if (buffer.refCnt() > 0) {
                        buffer.release(buffer.refCnt());
                    }
                }
            }
        }

        int wildInt() {
            return List.of(-1, SIZE - 1, SIZE, SIZE + 1, 2 * SIZE + 1, -0x12345678)
                    .get(random.nextInt(6));
        }

        byte[] bytes(int count) {
            byte[] bytes = new byte[count];
            random.nextBytes(bytes);
            return bytes;
        }

        ByteBuffer nioBuffer() {
            ByteBuffer buffer = random.nextBoolean() ? ByteBuffer.allocate(SIZE) : ByteBuffer.allocateDirect(SIZE);
            nioContents = buffer.duplicate();
            buffer.put(bytes(SIZE)).position(3).limit(4 + random.nextInt(SIZE / 2));
            return random.nextInt(5) == 0 ? buffer.asReadOnlyBuffer() : buffer;
        }

        ByteBuf otherBuffer() {
            ByteBufAllocator maker = random.nextBoolean() ? allocator : NETTY;
            ByteBuf buffer = filled(random.nextBoolean() ? maker.directBuffer(SIZE) : maker.heapBuffer(SIZE));
            // None is read-only: with Unsafe on, Netty's own buffers write straight through that.
            View view = List.of(View.WHOLE, View.SLICE, View.DUPLICATE, View.COMPOSITE)
                    .get(random.nextInt(4));
            return own(view.of.apply(buffer)).setIndex(random.nextInt(8), 20 + random.nextInt(12));
        }

        private ByteBuf filled(ByteBuf buffer) {
            return own(buffer).writeBytes(bytes(SIZE));
        }

        private ByteBuf own(ByteBuf buffer) {
            owned.add(buffer);
            return buffer;
        }

        /** Shows no byte beyond the first capacity that was not written, since those are unspecified. */
        private static String describe(Object value) {
            return switch (value) {
                case ByteBuf buffer when buffer.refCnt() == 0 -> "released";
                case ByteBuf buffer ->
                    List.of(buffer.readerIndex(), buffer.writerIndex(), buffer.capacity(), buffer.refCnt())
                            + ByteBufUtil.hexDump(
                                    buffer, 0, Math.min(buffer.capacity(), Math.max(buffer.writerIndex(), SIZE)));
                case ByteBuffer buffer -> {
                    byte[] rest = new byte[buffer.remaining()];
                    buffer.duplicate().get(rest);
                    yield describe(rest);
                }
                case byte[] bytes -> HexFormat.of().formatHex(bytes);
                case Object[] values ->
                    Arrays.stream(values).map(Invocation::describe).toList().toString();
                case ByteArrayInputStream in -> "unread " + in.available();
                case ByteArrayOutputStream out -> describe(out.toByteArray());
                case null, default -> String.valueOf(value);
            };
        }
    }
}
