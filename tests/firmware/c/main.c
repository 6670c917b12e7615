// The C library on a Cortex-M0 with no C runtime, on the `manhattan` case of src/cases.rs.

#include "catchment.h"

enum { WRITE = 0x04, EXIT = 0x18, ENDED_WELL = 0x20026, ENDED_BADLY = 0x20023 };

static void semihost(uintptr_t call, uintptr_t argument) {
    register uintptr_t r0 __asm__("r0") = call, r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

// The one function that the library asks of a program.
_Noreturn void abort(void) {
    for (;;) semihost(EXIT, ENDED_BADLY);
}

static CatchmentStatus check(CatchmentStatus status) {
    if (status < 0) {
        semihost(WRITE, (uintptr_t)catchment_status_text(status));
        abort();
    }
    return status;
}

void reset(void) {
    static const CatchmentPoint diamond[] = {{3, 0}, {6, 3}, {3, 6}, {0, 3}};
    static const CatchmentProblem problem = {
        .size = sizeof problem,
        .region = {.vertices = {diamond, 4}},
        .metric = CATCHMENT_METRIC_MANHATTAN,
        .min_terminals = 9,
        .max_terminals = 9,
    };
    static const CatchmentSettings settings = {.size = sizeof settings, .seed = 1, .frugal = 1};
    _Alignas(CATCHMENT_ALIGNMENT) char memory[4096];
    CatchmentSolver *solver;
    uint64_t digest;
    check(catchment_create(&problem, &settings, memory, sizeof memory, &solver, NULL));
    while (check(catchment_step(solver)) == CATCHMENT_STATUS_RUNNING) {}
    check(catchment_digest(solver, &digest));

    char line[] = "digest manhattan 0x0000000000000000\n";
    for (char *digit = line + sizeof line - 3; digest > 0; digest >>= 4) {
        *digit-- = "0123456789abcdef"[digest & 15];
    }
    semihost(WRITE, (uintptr_t)line);
    semihost(EXIT, ENDED_WELL);
}

// Reset, NMI and hard fault.
__attribute__((section(".vectors"), used)) static void (*const VECTORS[])(void) = {reset, abort, abort};
