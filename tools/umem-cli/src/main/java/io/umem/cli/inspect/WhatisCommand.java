package io.umem.cli.inspect;

import static io.umem.internal.Text.count;

import io.umem.cli.inspect.Answers.Deed;
import io.umem.cli.inspect.Answers.FoundBlock;
import io.umem.cli.inspect.Answers.Whatis;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** libumem's {@code ::whatis}. */
@Command(
        name = "whatis",
        description = {"Say which block an address is in.", "The exit status is 1 if it is in none."})
public final class WhatisCommand extends InspectCommand<Whatis> {
    @Parameters(
            index = "1",
            paramLabel = "ADDRESS",
            converter = Address.class,
            description = "In decimal, or in hexadecimal after 0x.")
    long address;

    WhatisCommand() {
        super(Whatis.class);
    }

    @Override
    String operation() {
        return "whatis " + hex();
    }

    @Override
    boolean isFinding(List<Whatis> answers) {
        return answers.stream().allMatch(answer -> answer.block() == null);
    }

    @Override
    void print(Whatis answer) {
        FoundBlock block = answer.block();
        if (block == null) {
            printLine(hex() + " is in no block");
            return;
        }
        printLine("%s is %s+%s, in a block of %s from %s, which is %s"
                .formatted(
                        hex(),
                        block.address(),
                        address - Address.parse(block.address()),
                        count(block.size(), "byte"),
                        block.cache(),
                        block.state().toLowerCase(Locale.ROOT)));
        printDeed("allocated", block.allocatedBy());
        printDeed("freed", block.freedBy());
    }

    private void printDeed(String verb, @Nullable Deed deed) {
        if (deed != null) {
            printLine("  last %s by thread \"%s\" #%s at %s"
                    .formatted(verb, deed.threadName(), deed.threadId(), deed.time()));
            deed.stack().forEach(frame -> printLine("    at " + frame));
        }
    }

    private String hex() {
        return "0x" + Long.toHexString(address);
    }

    /** Reads an address. Digits with a letter among them can only be hexadecimal, so they need no prefix. */
    static final class Address implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            try {
                return parse(text.strip());
            } catch (NumberFormatException _) {
                throw new TypeConversionException("'" + text + "' is not an address, such as 0x7f3a5c001040");
            }
        }

        static long parse(String text) {
            return text.matches("[0-9]+")
                    ? Long.parseUnsignedLong(text)
                    : Long.parseUnsignedLong(text.replaceFirst("^0[xX]", ""), 16);
        }
    }
}
