// Starts in steps, edits, restores and asks about places, and prints what c.rs finds from Rust.

#undef NDEBUG
#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

#include "catchment.h"

#define EXPECT(status, call) assert((call) == CATCHMENT_STATUS_##status)

static const CatchmentPoint SQUARE[] = {{0, 0}, {8, 0}, {8, 8}, {0, 8}};
static const CatchmentPoint TOWNS[] = {{1, 1}, {2, 6}, {6, 2}, {7, 7}, {1, 4}};
static const double WEIGHTS[] = {1, 2, 3, 4, 5}, SHARES[] = {1, 3};
static const CatchmentProblem PROBLEM = {
    .size = sizeof PROBLEM,
    .region = {.vertices = {SQUARE, 4}},
    .customers = {TOWNS, 5},
    .weights = WEIGHTS,
    .depots = {SQUARE, 2},
    .depot_shares = SHARES,
    .existing = {TOWNS, 1},
    .sphere_radius = 30,
    .outbound = 1,
    .inbound = 0.25,
    .min_terminals = 2,
    .max_terminals = 2,
};
static const CatchmentSettings SETTINGS = {
    .size = sizeof SETTINGS, .seed = 3, .frugal = 1, .spare_terminals = 1};

static uint64_t memory[1 << 18];
static CatchmentSolver *solver;

static void run(void) {
    CatchmentStatus status;
    while ((status = catchment_step(solver)) == CATCHMENT_STATUS_RUNNING) {}
    EXPECT(OK, status);
}

static void print_digest(void) {
    uint64_t digest;
    EXPECT(OK, catchment_digest(solver, &digest));
    printf("%016" PRIx64 "\n", digest);
}

static void add_moment(void *sum, const CatchmentDelivery *delivery) {
    *(double *)sum += delivery->demand * delivery->distance;
}

static void edits(void) {
    CatchmentTerminal terminals[3] = {{.size = sizeof *terminals}};
    CatchmentProgress progress = {.size = sizeof progress};
    uint32_t added;
    EXPECT(OK, catchment_terminal(solver, 0, terminals));
    uint32_t existing = terminals->site != CATCHMENT_SITE_EXISTING, other = 1 - existing;
    EXPECT(EXISTING, catchment_remove_terminal(solver, existing));
    EXPECT(OK, catchment_move_terminal(solver, other, 4, 4));
    EXPECT(OK, catchment_pin_terminal(solver, other, 1));
    EXPECT(OK, catchment_add_terminal(solver, 7, 1, &added));
    EXPECT(FULL, catchment_add_terminal(solver, 7, 2, &added));
    EXPECT(OK, catchment_progress(solver, &progress));
    assert(progress.stop == CATCHMENT_STOP_EDITED && progress.disk_terminals == 2 && added == 2);
    EXPECT(OK, catchment_refine(solver));
    run();
    print_digest();

    for (uint32_t index = 0; index < 3; index++) {
        terminals[index].size = sizeof *terminals;
        EXPECT(OK, catchment_terminal(solver, index, terminals + index));
    }
    assert(terminals[other].pinned);
    EXPECT(OK, catchment_progress(solver, &progress));
    EXPECT(OK, catchment_remove_terminal(solver, added));
    EXPECT(INVALID, catchment_restore(solver, 2, terminals, 3, NULL));
    EXPECT(OK, catchment_restore(solver, progress.rule, terminals, 3, NULL));
    print_digest();
}

static void readings(void) {
    CatchmentPlace place = {.size = sizeof place};
    CatchmentConditions conditions = {.size = sizeof conditions};
    double moment = 0, distance, error;
    EXPECT(OK, catchment_set_k(solver, 4));
    EXPECT(RUNNING, catchment_price_step(solver));
    while (catchment_price_step(solver) == CATCHMENT_STATUS_RUNNING) {}
    EXPECT(NULL, catchment_deliveries(solver, NULL, NULL));
    EXPECT(OK, catchment_deliveries(solver, add_moment, &moment));
    EXPECT(OK, catchment_distance(solver, TOWNS[0], TOWNS[3], &distance));
    EXPECT(OK, catchment_price_error(solver, &error));
    EXPECT(OK, catchment_place(solver, 2, 3, &place));
    EXPECT(OK, catchment_conditions(solver, &conditions));
    assert(place.in_region && place.may_stand && error == 0);
    printf("%.9f %.9f %.9f %.9f\n", moment, distance, place.ideal_area, conditions.centroid);
}

static void refusals(void) {
    CatchmentProblem problem = PROBLEM;
    CatchmentSettings settings = {.size = sizeof settings, .effort = 0.001};
    CatchmentRefusal refusal = {.size = sizeof refusal};
    CatchmentShortfall distance = {.size = sizeof distance}, capacity = distance;
    problem.capacity = 4.5;
    EXPECT(OK, catchment_start(&problem, &settings, memory, 4096, &solver));
    EXPECT(SHORT, catchment_start_step(solver, &refusal));
    EXPECT(SHORT, catchment_step(solver));
    assert(refusal.bytes > 4096 && refusal.bytes <= sizeof memory);
    EXPECT(OK, catchment_start(&problem, &settings, memory, refusal.bytes, &solver));
    run();
    EXPECT(OK, catchment_shortfalls(solver, &distance, &capacity));
    assert(distance.demand == 0 && capacity.demand > 0 && capacity.subject == 4);
    assert(capacity.proof == CATCHMENT_PROOF_CUSTOMER_TOO_LARGE);
    problem.stretch = 2;
    EXPECT(INVALID, catchment_start(&problem, &settings, memory, sizeof memory, &solver));
}

int main(void) {
    uint64_t digest;
    EXPECT(OK, catchment_start(&PROBLEM, &SETTINGS, memory, sizeof memory, &solver));
    EXPECT(STARTING, catchment_digest(solver, &digest));
    run();
    print_digest();
    edits();
    readings();
    refusals();
}
