/**
 * Heap profiles. A {@link io.umem.internal.profile.Profile} is the one model: the API, the report at exit and the
 * command-line tool each make one from sites, and pprof, collapsed stacks and the report's flame graph are all written from
 * it. {@link io.umem.internal.profile.Frames} tells the application's frames from those of libraries.
 */
package io.umem.internal.profile;
