package io.umem.netty;

import static io.umem.internal.NativeMemory.ALL;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.netty.buffer.AbstractReferenceCountedByteBuf;
import java.lang.foreign.ValueLayout;

/**
 * Reads and writes single values in a segment. Netty checks indices first, but a slice checks only its own: it is
 * {@link #offset} that stops a slice of a buffer that has since shrunk.
 */
abstract class ScalarByteBuf extends AbstractReferenceCountedByteBuf {
    private static final ValueLayout.OfShort SHORT_BE = ValueLayout.JAVA_SHORT_UNALIGNED.withOrder(BIG_ENDIAN);
    private static final ValueLayout.OfShort SHORT_LE = ValueLayout.JAVA_SHORT_UNALIGNED.withOrder(LITTLE_ENDIAN);
    private static final ValueLayout.OfInt INT_BE = ValueLayout.JAVA_INT_UNALIGNED.withOrder(BIG_ENDIAN);
    private static final ValueLayout.OfInt INT_LE = ValueLayout.JAVA_INT_UNALIGNED.withOrder(LITTLE_ENDIAN);
    private static final ValueLayout.OfLong LONG_BE = ValueLayout.JAVA_LONG_UNALIGNED.withOrder(BIG_ENDIAN);
    private static final ValueLayout.OfLong LONG_LE = ValueLayout.JAVA_LONG_UNALIGNED.withOrder(LITTLE_ENDIAN);

    ScalarByteBuf(int maxCapacity) {
        super(maxCapacity);
    }

    /** Checks a range against the capacity, and returns its address. */
    abstract long offset(int index, int length);

    @Override
    protected final byte _getByte(int index) {
        return ALL.get(JAVA_BYTE, offset(index, Byte.BYTES));
    }

    @Override
    protected final short _getShort(int index) {
        return ALL.get(SHORT_BE, offset(index, Short.BYTES));
    }

    @Override
    protected final short _getShortLE(int index) {
        return ALL.get(SHORT_LE, offset(index, Short.BYTES));
    }

    @Override
    protected final int _getInt(int index) {
        return ALL.get(INT_BE, offset(index, Integer.BYTES));
    }

    @Override
    protected final int _getIntLE(int index) {
        return ALL.get(INT_LE, offset(index, Integer.BYTES));
    }

    @Override
    protected final long _getLong(int index) {
        return ALL.get(LONG_BE, offset(index, Long.BYTES));
    }

    @Override
    protected final long _getLongLE(int index) {
        return ALL.get(LONG_LE, offset(index, Long.BYTES));
    }

    @Override
    protected final int _getUnsignedMedium(int index) {
        return Short.toUnsignedInt(_getShort(index)) << 8 | Byte.toUnsignedInt(_getByte(index + 2));
    }

    @Override
    protected final int _getUnsignedMediumLE(int index) {
        return Short.toUnsignedInt(_getShortLE(index)) | Byte.toUnsignedInt(_getByte(index + 2)) << 16;
    }

    @Override
    protected final void _setByte(int index, int value) {
        ALL.set(JAVA_BYTE, offset(index, Byte.BYTES), (byte) value);
    }

    @Override
    protected final void _setShort(int index, int value) {
        ALL.set(SHORT_BE, offset(index, Short.BYTES), (short) value);
    }

    @Override
    protected final void _setShortLE(int index, int value) {
        ALL.set(SHORT_LE, offset(index, Short.BYTES), (short) value);
    }

    @Override
    protected final void _setInt(int index, int value) {
        ALL.set(INT_BE, offset(index, Integer.BYTES), value);
    }

    @Override
    protected final void _setIntLE(int index, int value) {
        ALL.set(INT_LE, offset(index, Integer.BYTES), value);
    }

    @Override
    protected final void _setLong(int index, long value) {
        ALL.set(LONG_BE, offset(index, Long.BYTES), value);
    }

    @Override
    protected final void _setLongLE(int index, long value) {
        ALL.set(LONG_LE, offset(index, Long.BYTES), value);
    }

    @Override
    protected final void _setMedium(int index, int value) {
        _setShort(index, value >>> 8);
        _setByte(index + 2, value);
    }

    @Override
    protected final void _setMediumLE(int index, int value) {
        _setShortLE(index, value);
        _setByte(index + 2, value >>> 16);
    }
}
