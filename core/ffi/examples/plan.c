// Designs the paper's second scenario at L = 5: demand falls away from a depot at one corner.

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "catchment.h"

static double falling(void *context, double x, double y, double depot_distance) {
    (void)context, (void)x, (void)y;
    return 1 / sqrt(depot_distance);
}

static CatchmentStatus check(CatchmentStatus status) {
    if (status < 0) {
        fprintf(stderr, "catchment: %s\n", catchment_status_text(status));
        exit(EXIT_FAILURE);
    }
    return status;
}

int main(void) {
    const CatchmentPoint square[] = {{0, 0}, {5, 0}, {5, 5}, {0, 5}}, depot = {0, 0};
    const CatchmentProblem problem = {
        .size = sizeof problem,
        .region = {.vertices = {square, 4}},
        .depots = {&depot, 1},
        .density_at = falling,
        .daganzo = {.a = 1, .b = 1, .a_prime = 1, .b_prime = 1, .v_max = 1},
        .max_terminals = 10,
    };
    const CatchmentSettings settings = {.size = sizeof settings, .seed = 1, .effort = 0.1};

    size_t bytes;
    check(catchment_bytes_needed(&problem, &settings, &bytes, NULL));
    void *memory = malloc(bytes);
    CatchmentSolver *solver;
    check(catchment_create(&problem, &settings, memory, bytes, &solver, NULL));
    while (check(catchment_step(solver)) == CATCHMENT_STATUS_RUNNING) {
        // Between steps, read the terminals or set k.
    }

    CatchmentProgress progress = {.size = sizeof progress};
    check(catchment_progress(solver, &progress));
    for (uint32_t index = 0; index < progress.terminals; index++) {
        CatchmentTerminal terminal = {.size = sizeof terminal};
        check(catchment_terminal(solver, index, &terminal));
        printf("terminal %" PRIu32 " at %.3f, %.3f\n", index, terminal.at.x, terminal.at.y);
    }

    CatchmentCost cost = {.size = sizeof cost};
    uint32_t serving;
    uint64_t digest;
    check(catchment_cost(solver, &cost));
    check(catchment_serving(solver, 4, 4, &serving));
    check(catchment_digest(solver, &digest));
    printf("cost %.3f against an estimate of %.3f\n", cost.total, progress.estimate_cost);
    printf("terminal %" PRIu32 " serves 4, 4\n", serving);
    printf("digest %016" PRIx64 "\n", digest);
    free(memory);
    return EXIT_SUCCESS;
}
