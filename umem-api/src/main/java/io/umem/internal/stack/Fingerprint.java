package io.umem.internal.stack;

import io.umem.internal.os.CodeRange;
import java.util.Arrays;

/** The words of a native stack that decide which Java calls are on it, among others that only look as if they might. */
final class Fingerprint {
    // Where an interpreted frame keeps things, in words from its frame pointer.
    private static final int RETURN_ADDRESS = 1;
    private static final int CALLERS_STACK_POINTER = -1;
    private static final int METHOD = -3;
    private static final int BYTECODE = -8;

    private final int innermost;
    private final CodeRange code;

    /** Pairs of an index and its word, from the innermost outwards, for the addresses of code and of the stack. */
    private final long[] links;

    /** Such pairs for the methods and bytecodes of interpreted frames. */
    private final long[] positions;

    /** Reads a copy that has all the Java frames, from its innermost word up to {@code end}. */
    Fingerprint(StackCopy copy, int innermost, int end, CodeRange code) {
        this.innermost = innermost;
        this.code = code;
        Pairs links = new Pairs();
        Pairs positions = new Pairs();
        boolean[] frames = new boolean[end - innermost];
        for (int index = innermost; index < end; index++) {
            int target = copy.indexOf(copy.word(index));
            if (target >= 0 || code.contains(copy.word(index))) {
                links.add(copy, index);
            }
            if (mayBeInterpretedFrame(copy, target, end) && !frames[target - innermost]) {
                frames[target - innermost] = true;
                positions.add(copy, target + METHOD);
                positions.add(copy, target + BYTECODE);
            }
        }
        this.links = links.toArray();
        this.positions = positions.toArray();
    }

    /** Tells whether a later copy of at least the same words has the same calls. */
    boolean matches(StackCopy copy) {
        if (!copy.isMarked(innermost) || copy.word(innermost) != links[1]) {
            return false;
        }
        for (int i = 0; i < links.length; i += 2) {
            long now = copy.word((int) links[i]);
            long then = links[i + 1];
            if (now != then && (code.contains(then) ? code.contains(now) : copy.indexOf(now) >= 0)) {
                return false;
            }
        }
        for (int i = 0; i < positions.length; i += 2) {
            if (copy.word((int) positions[i]) != positions[i + 1]) {
                return false;
            }
        }
        return true;
    }

    private boolean mayBeInterpretedFrame(StackCopy copy, int pointer, int end) {
        return pointer + BYTECODE > innermost
                && pointer + RETURN_ADDRESS < end
                && code.contains(copy.word(pointer + RETURN_ADDRESS))
                && copy.indexOf(copy.word(pointer + CALLERS_STACK_POINTER)) > pointer;
    }

    private static final class Pairs {
        private long[] pairs = new long[128];
        private int length;

        void add(StackCopy copy, int index) {
            if (length == pairs.length) {
                pairs = Arrays.copyOf(pairs, 2 * length);
            }
            pairs[length++] = index;
            pairs[length++] = copy.word(index);
        }

        long[] toArray() {
            return Arrays.copyOf(pairs, length);
        }
    }
}
