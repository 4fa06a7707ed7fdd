package io.umem.vmem.internal;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An AVL tree of free segments, ordered by address or by size and then address. Each node knows the largest size and
 * the best alignment below it, so a search skips subtrees that are too small, or that hold only the gaps which aligned
 * requests have left. A segment must be removed before its start or size changes.
 */
final class OrderedIndex {
    private static final int MAX_SPARES = 256;

    private static final class Node {
        Segment segment;

        @Nullable
        Node left;

        @Nullable
        Node right;

        long largest;

        /** Its highest bit is the largest power of two that divides an address in the subtree. */
        long alignments;

        int height;

        Node(Segment segment) {
            this.segment = segment;
        }
    }

    static {
        var _ = Node.class; // Loads it now, and not later under one of the allocator's locks.
    }

    private final boolean bySize;
    private final int bit;
    private @Nullable Node root;
    private @Nullable Node spare;
    private int spares;

    private OrderedIndex(boolean bySize, int bit) {
        this.bySize = bySize;
        this.bit = bit;
    }

    static OrderedIndex bySize() {
        return new OrderedIndex(true, 1);
    }

    static OrderedIndex byAddress() {
        return new OrderedIndex(false, 2);
    }

    boolean holds(Segment segment) {
        return (segment.indexes & bit) != 0;
    }

    void add(Segment segment) {
        Node node = spare;
        if (node == null) {
            node = new Node(segment);
        } else {
            spare = node.right;
            spares--;
            node.right = null;
            node.segment = segment;
        }
        root = insert(root, update(node));
        segment.indexes = (byte) (segment.indexes | bit);
    }

    void removeIfHeld(Segment segment) {
        if (holds(segment)) {
            root = delete(Objects.requireNonNull(root), segment);
            segment.indexes = (byte) (segment.indexes & ~bit);
        }
    }

    /** Forgets the spare nodes, which still refer to the segments they last held. */
    void dropSpares() {
        spare = null;
        spares = 0;
    }

    /** Returns the first segment, in this index's order, that can serve the request. */
    @Nullable
    Segment search(Request request) {
        return search(root, request);
    }

    private @Nullable Segment search(@Nullable Node subtree, Request request) {
        for (Node node = subtree; node != null && request.mayFit(node.largest, node.alignments); node = node.right) {
            Segment segment = node.segment;
            if (bySize ? segment.size >= request.size : segment.start > request.min) {
                Segment earlier = search(node.left, request);
                if (earlier != null) {
                    return earlier;
                }
            }
            if (request.placeIn(segment) != Ranges.NONE) {
                return segment;
            }
            if (!bySize && segment.end() >= request.max) {
                break;
            }
        }
        return null;
    }

    private boolean precedes(Segment a, Segment b) {
        return (bySize && a.size != b.size) ? a.size < b.size : a.start < b.start;
    }

    private Node insert(@Nullable Node node, Node leaf) {
        if (node == null) {
            return leaf;
        }
        if (precedes(leaf.segment, node.segment)) {
            node.left = insert(node.left, leaf);
        } else {
            node.right = insert(node.right, leaf);
        }
        return balance(node);
    }

    private @Nullable Node delete(Node node, Segment segment) {
        Node left = node.left;
        Node right = node.right;
        if (node.segment != segment) {
            if (precedes(segment, node.segment)) {
                node.left = delete(Objects.requireNonNull(left), segment);
            } else {
                node.right = delete(Objects.requireNonNull(right), segment);
            }
            return balance(node);
        }
        if (left == null || right == null) {
            recycle(node);
            return left == null ? right : left;
        }
        Node successor = right;
        while (successor.left != null) {
            successor = successor.left;
        }
        node.segment = successor.segment;
        node.right = delete(right, node.segment);
        return balance(node);
    }

    private void recycle(Node node) {
        if (spares < MAX_SPARES) {
            node.left = null;
            node.right = spare;
            spare = node;
            spares++;
        }
    }

    private static Node balance(Node node) {
        Node left = node.left;
        Node right = node.right;
        if (left != null && left.height > height(right) + 1) {
            Node inner = left.right;
            return raiseLeft(node, inner != null && inner.height > height(left.left) ? raiseRight(left, inner) : left);
        }
        if (right != null && right.height > height(left) + 1) {
            Node inner = right.left;
            return raiseRight(
                    node, inner != null && inner.height > height(right.right) ? raiseLeft(right, inner) : right);
        }
        return update(node);
    }

    private static Node raiseLeft(Node node, Node left) {
        node.left = left.right;
        left.right = update(node);
        return update(left);
    }

    private static Node raiseRight(Node node, Node right) {
        node.right = right.left;
        right.left = update(node);
        return update(right);
    }

    private static Node update(Node node) {
        node.height = heightFromChildren(node);
        node.largest = largestFromChildren(node);
        node.alignments = alignmentsFromChildren(node);
        return node;
    }

    private static int heightFromChildren(Node node) {
        return 1 + Math.max(height(node.left), height(node.right));
    }

    private static long largestFromChildren(Node node) {
        return Math.max(node.segment.size, Math.max(largest(node.left), largest(node.right)));
    }

    private static long alignmentsFromChildren(Node node) {
        return ((node.segment.start - 1) ^ (node.segment.end() - 1)) | alignments(node.left) | alignments(node.right);
    }

    private static long alignments(@Nullable Node node) {
        return node == null ? 0 : node.alignments;
    }

    private static int height(@Nullable Node node) {
        return node == null ? 0 : node.height;
    }

    private static long largest(@Nullable Node node) {
        return node == null ? 0 : node.largest;
    }

    void verify(long expectedCount, List<String> faults) {
        long count = verify(root, null, null, faults);
        if (count != expectedCount) {
            faults.add(this + " holds " + count + " segments, not " + expectedCount);
        }
    }

    private long verify(@Nullable Node node, @Nullable Segment low, @Nullable Segment high, List<String> faults) {
        if (node == null) {
            return 0;
        }
        Segment segment = node.segment;
        if (!segment.free || !holds(segment)) {
            faults.add(this + " should not hold " + segment);
        }
        if ((low != null && !precedes(low, segment)) || (high != null && !precedes(segment, high))) {
            faults.add(this + " is out of order at " + segment);
        }
        if (node.height != heightFromChildren(node)
                || node.largest != largestFromChildren(node)
                || node.alignments != alignmentsFromChildren(node)
                || Math.abs(height(node.left) - height(node.right)) > 1) {
            faults.add(this + " is unbalanced or out of date at " + segment);
        }
        return 1 + verify(node.left, low, segment, faults) + verify(node.right, segment, high, faults);
    }

    @Override
    public String toString() {
        return bySize ? "the index by size" : "the index by address";
    }
}
