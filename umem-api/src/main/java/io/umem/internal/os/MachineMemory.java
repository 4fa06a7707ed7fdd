package io.umem.internal.os;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** How much memory the process can have: the machine's, or less if a control group says so. */
public final class MachineMemory {
    private static final long UNLIMITED = Long.MAX_VALUE;
    private static final long LIMIT = measure();

    private MachineMemory() {}

    /** Returns the bytes as they were at first use, or {@code Long.MAX_VALUE} on a system where we cannot ask. */
    public static long limit() {
        return LIMIT;
    }

    private static long measure() {
        long limit = fromFiles("");
        return limit == UNLIMITED ? Platform.physicalMemory() : limit;
    }

    /** Reads Linux's files, with {@code root} before each path. */
    static long fromFiles(String root) {
        long limit = physical(KernelFiles.read(root + "/proc/meminfo"));
        String[] mounts = KernelFiles.read(root + "/proc/self/mountinfo").split("\n", -1);
        for (String line : KernelFiles.read(root + "/proc/self/cgroup").split("\n", -1)) {
            // hierarchy:controllers:path, where version 2 names no controllers
            String[] group = line.split(":", 3);
            if (group.length == 3 && (group[1].isEmpty() || namesMemory(group[1]))) {
                for (int i = 0; i < mounts.length; i++) {
                    limit = Math.min(limit, groupLimit(root, mounts, i, group[2], group[1].isEmpty()));
                }
            }
        }
        return limit;
    }

    private static long physical(String meminfo) {
        String label = "MemTotal:";
        int at = meminfo.indexOf(label);
        long kibibytes = at < 0 ? 0 : KernelFiles.leadingNumber(meminfo.substring(at + label.length()), 0);
        return kibibytes > 0 ? kibibytes * 1024 : UNLIMITED;
    }

    /** Returns the least limit on a group and its ancestors, of those that one line of {@code mountinfo} shows. */
    private static long groupLimit(String root, String[] mounts, int index, String group, boolean version2) {
        String mount = mounts[index];
        // id parent device subtree mount-point options... - type source super-options
        if (!mount.contains(version2 ? " - cgroup2 " : " - cgroup ")) {
            return UNLIMITED;
        }
        String[] fields = mount.split(" ", -1);
        if (fields.length < 5 || !(version2 || namesMemory(fields[fields.length - 1]))) {
            return UNLIMITED;
        }
        String below = pathBelow(unescape(fields[3]), group);
        if (below == null) {
            return UNLIMITED;
        }
        String mountPoint = unescape(fields[4]);
        String file = version2 ? "/memory.max" : "/memory.limit_in_bytes";
        long limit = UNLIMITED;
        for (int end = below.length(); end >= 0; end = below.lastIndexOf('/', end - 1)) {
            String directory = mountPoint + below.substring(0, end);
            long bytes = KernelFiles.leadingNumber(KernelFiles.read(root + directory + file), 0);
            if (bytes > 0 && bytes < limit && !isMountedOver(directory, mountPoint, mounts, index)) {
                limit = bytes;
            }
        }
        return limit;
    }

    /**
     * Returns as much as is known of the path from a mounted subtree down to the group, or null if the subtree is neither
     * the group nor an ancestor. Both start at the root of the process's cgroup namespace, and may climb out of it.
     */
    private static @Nullable String pathBelow(String subtree, String group) {
        String top = subtree.equals("/") ? "" : subtree;
        if (isWithin(group, top)) {
            String below = group.substring(top.length());
            return isWithin(below, "/..") ? null : below;
        }
        // An ancestor of the namespace's root, with no way to learn the names of the groups between.
        return top.replace("/..", "").isEmpty() ? "" : null;
    }

    /** Returns whether a later mount hides the directory, which then shows some other group. */
    private static boolean isMountedOver(String directory, String mountPoint, String[] mounts, int index) {
        for (int i = index + 1; i < mounts.length; i++) {
            String[] fields = mounts[i].split(" ", -1);
            if (fields.length > 4) {
                String later = unescape(fields[4]);
                if (isWithin(later, mountPoint) && isWithin(directory, later)) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean isWithin(String path, String directory) {
        return (path + "/").startsWith(directory + "/");
    }

    private static boolean namesMemory(String commaSeparated) {
        return List.of(commaSeparated.split(",", -1)).contains("memory");
    }

    private static String unescape(String path) {
        return path.replace("\\040", " ").replace("\\011", "\t").replace("\\134", "\\");
    }
}
