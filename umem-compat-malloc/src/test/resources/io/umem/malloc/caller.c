/* Calls an allocation function as a C library would, with nothing between the call and the uses of errno. */
#include <errno.h>
#include <pthread.h>

enum { UNTOUCHED = 4242 };

struct call {
    long (*function)(long, long, long);
    long a, b, c;
    long result;
    const char *errno_name;
};

static void *run(void *argument) {
    struct call *call = argument;
    errno = UNTOUCHED;
    call->result = call->function(call->a, call->b, call->c);
    call->errno_name = errno == UNTOUCHED ? "untouched"
                       : errno == ENOMEM  ? "ENOMEM"
                       : errno == EAGAIN  ? "EAGAIN"
                       : errno == EINVAL  ? "EINVAL"
                                          : "another";
    return 0;
}

/* The thread is new, so the JVM has to attach it first. */
int call_on_new_thread(struct call *call) {
    pthread_t thread;
    int error = pthread_create(&thread, 0, run, call);
    return error ? error : pthread_join(thread, 0);
}
