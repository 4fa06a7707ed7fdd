package io.umem.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_32;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Deals out the text of files in pieces that never split a word, so that threads can share even one large file. A word
 * is a run of letters, digits and accents. A file is read as UTF-8 unless it starts with another byte-order mark, and
 * bytes that are not text end a word.
 */
final class TextFiles implements AutoCloseable {
    private static final char UNDECODABLE = '\ufffd';

    private final Queue<Path> unread;
    private final BiConsumer<Path, IOException> onError;
    private final Set<Path> notText = new HashSet<>();
    private final char[] buffer = new char[64 * 1024];
    private final StringBuilder pending = new StringBuilder();
    private @Nullable Reader reader;

    /** A file that cannot be read goes to {@code onError}, and the others are still read. */
    TextFiles(List<Path> files, BiConsumer<Path, IOException> onError) {
        this.unread = new ArrayDeque<>(files);
        this.onError = onError;
    }

    /** Returns the index after the word that starts at {@code start}, which is {@code start} if none does. */
    static int endOfWord(String text, int start) {
        int end = start;
        while (end < text.length() && isInWord(text.codePointAt(end))) {
            end += Character.charCount(text.codePointAt(end));
        }
        return end;
    }

    /** Returns the next piece, or null after the last. */
    synchronized @Nullable String next() {
        Path file = unread.peek();
        if (file == null) {
            return null;
        }
        try {
            if (reader == null) {
                reader = open(file);
            }
            for (int length = reader.read(buffer); length >= 0; length = reader.read(buffer)) {
                String text = new String(buffer, 0, length);
                if (text.indexOf(UNDECODABLE) >= 0 || text.indexOf(0) >= 0) {
                    notText.add(file);
                }
                int cut = startOfLastWord(text);
                pending.append(text);
                if (cut > 0) {
                    return take(pending.length() - (length - cut));
                }
            }
        } catch (IOException e) {
            onError.accept(file, e);
        }
        closeFile();
        unread.remove();
        return take(pending.length());
    }

    /** Returns the files so far that held bytes that are not text. */
    synchronized List<Path> notText() {
        return notText.stream().sorted().toList();
    }

    @Override
    public synchronized void close() {
        closeFile();
        unread.clear();
    }

    private String take(int length) {
        String piece = pending.substring(0, length);
        pending.delete(0, length);
        return piece;
    }

    private void closeFile() {
        try {
            if (reader != null) {
                reader.close();
            }
        } catch (IOException e) {
            onError.accept(unread.element(), e);
        }
        reader = null;
    }

    /** Half of a surrogate pair at either end counts as part of a word, since its other half may make it so. */
    private static int startOfLastWord(String text) {
        int start = text.length();
        while (start > 0) {
            int c = text.codePointBefore(start);
            if (!isInWord(c) && Character.getType(c) != Character.SURROGATE) {
                break;
            }
            start -= Character.charCount(c);
        }
        return start;
    }

    private static boolean isInWord(int c) {
        int type = Character.getType(c);
        return Character.isLetterOrDigit(c)
                || type == Character.NON_SPACING_MARK
                || type == Character.COMBINING_SPACING_MARK;
    }

    private static Reader open(Path file) throws IOException {
        PushbackInputStream in = new PushbackInputStream(Files.newInputStream(file), 4);
        try {
            byte[] start = in.readNBytes(4);
            in.unread(start);
            return new InputStreamReader(in, charsetOf(HexFormat.of().formatHex(start)));
        } catch (IOException e) {
            in.close();
            throw e;
        }
    }

    private static Charset charsetOf(String start) {
        if (start.equals("fffe0000") || start.equals("0000feff")) {
            return UTF_32;
        }
        return start.startsWith("fffe") || start.startsWith("feff") ? UTF_16 : UTF_8;
    }
}
