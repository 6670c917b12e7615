// The C library on a Cortex-M0 with no C runtime, on the problem of the Rust program `budget`.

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
    static const CatchmentPoint square[] = {{0, 0}, {10, 0}, {10, 10}, {0, 10}};
    static const CatchmentProblem problem = {
        .size = sizeof problem,
        .region = {.vertices = {square, 4}},
        .depots = {square, 1},
        .daganzo = {1, 1, 1, 1, 1},
        .max_terminals = 22,
    };
    static const CatchmentSettings settings = {.size = sizeof settings, .seed = 1, .frugal = 1};
    _Alignas(CATCHMENT_ALIGNMENT) char memory[5120];
    CatchmentSolver *solver;
    uint64_t digest;
    check(catchment_start(&problem, &settings, memory, sizeof memory, &solver));
    while (check(catchment_step(solver)) == CATCHMENT_STATUS_RUNNING) {}
    check(catchment_digest(solver, &digest));

    char line[] = "digest uniform-10 0x0000000000000000\n";
    for (char *digit = line + sizeof line - 3; digest > 0; digest >>= 4) {
        *digit-- = "0123456789abcdef"[digest & 15];
    }
    semihost(WRITE, (uintptr_t)line);
    semihost(EXIT, ENDED_WELL);
}

// Reset, NMI and hard fault.
__attribute__((section(".vectors"), used)) static void (*const VECTORS[])(void) = {reset, abort, abort};
