/**
 * Each hand-over of blocks between threads, under Lincheck, and the hit path under the optimizing compiler.
 *
 * <p>A {@link io.umem.tests.race.Race} is a few calls by up to three threads on a real allocator, after which its books
 * must balance. Lincheck runs each under stress, and its model checker runs the short ones in chosen interleavings,
 * switching threads at any access to a field, an array or native memory. That checker assumes sequential consistency;
 * {@link io.umem.tests.race.HotLoopTest} looks for what only compiled code can get wrong.
 *
 * <p>{@code -Dumem.race.effort=20} does twenty times the work, and gives the long races to the model checker too.
 */
package io.umem.tests.race;
