/**
 * What the commands share: their base class, tables and the spelling of figures. Names of files, caches, threads and
 * methods are other people's text, and pass through {@code Text.printable} before they reach a terminal.
 */
package io.umem.cli.console;
