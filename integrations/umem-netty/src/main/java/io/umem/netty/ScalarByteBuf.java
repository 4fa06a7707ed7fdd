package io.umem.netty;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.netty.buffer.AbstractReferenceCountedByteBuf;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/**
 * Reads and writes single values in a segment. Netty checks indices first, but a slice checks only its own: it is the
 * segment's bounds that stop a slice of a buffer that has since shrunk.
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

    /** Returns a view of the whole capacity. */
    abstract MemorySegment memory();

    @Override
    protected final byte _getByte(int index) {
        return memory().get(JAVA_BYTE, index);
    }

    @Override
    protected final short _getShort(int index) {
        return memory().get(SHORT_BE, index);
    }

    @Override
    protected final short _getShortLE(int index) {
        return memory().get(SHORT_LE, index);
    }

    @Override
    protected final int _getInt(int index) {
        return memory().get(INT_BE, index);
    }

    @Override
    protected final int _getIntLE(int index) {
        return memory().get(INT_LE, index);
    }

    @Override
    protected final long _getLong(int index) {
        return memory().get(LONG_BE, index);
    }

    @Override
    protected final long _getLongLE(int index) {
        return memory().get(LONG_LE, index);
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
        memory().set(JAVA_BYTE, index, (byte) value);
    }

    @Override
    protected final void _setShort(int index, int value) {
        memory().set(SHORT_BE, index, (short) value);
    }

    @Override
    protected final void _setShortLE(int index, int value) {
        memory().set(SHORT_LE, index, (short) value);
    }

    @Override
    protected final void _setInt(int index, int value) {
        memory().set(INT_BE, index, value);
    }

    @Override
    protected final void _setIntLE(int index, int value) {
        memory().set(INT_LE, index, value);
    }

    @Override
    protected final void _setLong(int index, long value) {
        memory().set(LONG_BE, index, value);
    }

    @Override
    protected final void _setLongLE(int index, long value) {
        memory().set(LONG_LE, index, value);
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
