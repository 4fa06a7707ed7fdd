package io.umem.internal;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a file's extension asks for. */
public enum ReportFormat {
    HTML(".html .htm"),
    PPROF(".pb.gz .pprof .pprof.gz .prof"),
    COLLAPSED(".collapsed .folded"),
    TEXT(".txt");

    private final String extensions;

    ReportFormat(String extensions) {
        this.extensions = extensions;
    }

    /** Returns the format of a file, or null if its name does not tell. */
    public static @Nullable ReportFormat of(String file) {
        String name = file.toLowerCase(Locale.ROOT);
        for (ReportFormat format : values()) {
            for (String extension : format.extensions.split(" ", -1)) {
                if (name.endsWith(extension)) {
                    return format;
                }
            }
        }
        return null;
    }

    /** Returns the usual extensions, in words. */
    public static String extensions() {
        return ".html, .txt, .pb.gz or .collapsed";
    }
}
