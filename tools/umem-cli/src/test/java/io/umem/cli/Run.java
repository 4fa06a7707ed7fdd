package io.umem.cli;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;

/** One command line, run in this JVM. */
public record Run(int status, String out, String err) {
    public static Run umem(Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] words = Arrays.stream(args).map(Object::toString).toArray(String[]::new);
        int status = Main.run(new PrintWriter(out, true), new PrintWriter(err, true), words);
        return new Run(status, out.toString(), err.toString());
    }

    /** Runs with {@code -Dumem.options} set, which the environment cannot override. */
    public static Run withOptions(String options, Object... args) {
        System.setProperty("umem.options", options);
        try {
            return umem(args);
        } finally {
            System.clearProperty("umem.options");
        }
    }
}
