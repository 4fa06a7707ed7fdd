package io.umem.internal.os;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;

/** Reads the small files of {@code /proc} and {@code /sys}, any of which may be absent. */
final class KernelFiles {
    private KernelFiles() {}

    /** Returns a file's text, or empty text. A stream, unlike a channel, works on an interrupted thread. */
    static String read(String path) {
        try (InputStream in = new FileInputStream(path)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            return "";
        }
    }

    /** Returns the number that {@code text} starts with, after any spaces, or {@code otherwise}. */
    static long leadingNumber(String text, long otherwise) {
        String rest = text.stripLeading();
        int end = 0;
        while (end < rest.length() && Character.isDigit(rest.charAt(end))) {
            end++;
        }
        try {
            return end == 0 ? otherwise : Long.parseLong(rest, 0, end, 10);
        } catch (NumberFormatException e) {
            return otherwise;
        }
    }
}
