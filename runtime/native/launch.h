// How an executable starts. toolchain/native/launch.py writes `launch` and `settings` after the program's own C.

#ifndef SCHEMEC_LAUNCH_H
#define SCHEMEC_LAUNCH_H

#include "settings.h"

typedef enum {
    STANDS_ALONE,
    PRINTS_STATISTICS, // it stands alone, and was built with --stats
    SERVES_TOOLCHAIN,  // it was built for --engine native: see engine.c
} Purpose;

// The ways in which the value of a top-level form may be printed.
enum {
    ECHO_VALUE = 1,   // as its language does, which is Racket
    SHOW_VALUE = 2,   // on a line of its own, as that of -e is. For a machine, its registers are shown
    REPORT_VALUE = 4, // its text, and that of a machine's registers, is sent to the toolchain
    REPORT_ECHO = 8,  // so are the lines that ECHO_VALUE would print
};

typedef struct {
    Purpose purpose;
    const uint8_t *printing; // for each of the image's forms
} Launch;

extern const Launch launch;

#endif
