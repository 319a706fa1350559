// Ctrl-C and the limit on time. A signal can come in the middle of anything, so its handler only makes a note and
// trips the test that translated code makes at every safe point.

#include "collector.h"
#include "driver.h"
#include "settings.h"

#include <signal.h>
#include <sys/time.h>

static volatile sig_atomic_t is_interrupted, is_out_of_time;

static void note_signal(int number) {
    if (number == SIGINT)
        is_interrupted = true;
    else
        is_out_of_time = true;
    demand_attention();
}

// A read or a write that is waiting when the signal comes is not started again, so that its caller can poll.
static void handle_signal(int number, void (*handler)(int)) {
    struct sigaction action = {0};
    action.sa_handler = handler;
    sigaction(number, &action, NULL);
}

void start_interrupts(void) {
    handle_signal(SIGPIPE, SIG_IGN);
    handle_signal(SIGXFSZ, SIG_IGN); // a file that is too large is then an ordinary error
    struct sigaction inherited;
    if (sigaction(SIGINT, NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN) // as it is in a background job
        handle_signal(SIGINT, note_signal);
    if (settings.max_seconds > 0 && settings.max_seconds < 1e8) {
        // The alarm repeats, in case the first comes just before a read begins to wait.
        long long microseconds = (long long)(settings.max_seconds * 1e6) + 1;
        struct itimerval timer = {{0, 200000}, {microseconds / 1000000, microseconds % 1000000}};
        handle_signal(SIGALRM, note_signal);
        setitimer(ITIMER_REAL, &timer, NULL);
    }
}

void poll_interrupts(void) {
    if (is_interrupted) {
        is_interrupted = false;
        stop_at_interrupt();
    }
    if (is_out_of_time) {
        setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
        is_out_of_time = false;
        fail_over_limit("stopped after %g second%s, the limit set by %s", settings.max_seconds,
                        settings.max_seconds == 1 ? "" : "s", limit_option("--max-seconds"));
    }
}

void safe_point(void) {
    collect_garbage();
    poll_interrupts();
    report_progress();
}
