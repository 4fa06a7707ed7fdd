package io.umem.internal.os;

import java.util.List;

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
        if (limit == UNLIMITED && Platform.current().isPresent()) {
            long pages = Libc.sysconf(Platform.current().get().sysconfPhysicalPages);
            return pages > 0 ? pages * Platform.pageSize() : UNLIMITED;
        }
        return limit;
    }

    /** Reads Linux's files, with {@code root} before each path. */
    static long fromFiles(String root) {
        long limit = physical(KernelFiles.read(root.concat("/proc/meminfo")));
        String[] mounts = KernelFiles.read(root.concat("/proc/self/mountinfo")).split("\n", -1);
        for (String line : KernelFiles.read(root.concat("/proc/self/cgroup")).split("\n", -1)) {
            // hierarchy:controllers:path, where version 2 names no controllers
            String[] group = line.split(":", 3);
            if (group.length == 3 && (group[1].isEmpty() || namesMemory(group[1]))) {
                for (String mount : mounts) {
                    limit = Math.min(limit, groupLimit(root, mount, group[2], group[1].isEmpty()));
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

    /** Returns the least limit on a group and its ancestors, if the line of {@code mountinfo} shows their hierarchy. */
    private static long groupLimit(String root, String mount, String group, boolean version2) {
        // id parent device subtree mount-point options... - type source super-options
        if (!mount.contains(version2 ? " - cgroup2 " : " - cgroup ")) {
            return UNLIMITED;
        }
        String[] fields = mount.split(" ", -1);
        if (fields.length < 5 || !(version2 || namesMemory(fields[fields.length - 1]))) {
            return UNLIMITED;
        }
        // A container often has only its own subtree mounted, while the group's path is the host's.
        String subtree = fields[3].equals("/") ? "" : unescape(fields[3]);
        String below = group.startsWith(subtree.concat("/")) ? group.substring(subtree.length()) : "";
        String mountPoint = root.concat(unescape(fields[4]));
        String file = version2 ? "/memory.max" : "/memory.limit_in_bytes";
        long limit = UNLIMITED;
        for (int end = below.length(); end >= 0; end = below.lastIndexOf('/', end - 1)) {
            String path = mountPoint.concat(below.substring(0, end)).concat(file);
            long bytes = KernelFiles.leadingNumber(KernelFiles.read(path), 0);
            limit = bytes > 0 ? Math.min(limit, bytes) : limit;
        }
        return limit;
    }

    private static boolean namesMemory(String commaSeparated) {
        return List.of(commaSeparated.split(",", -1)).contains("memory");
    }

    private static String unescape(String path) {
        return path.replace("\\040", " ").replace("\\134", "\\");
    }
}
