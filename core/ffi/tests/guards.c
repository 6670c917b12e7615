// Misuses the library as a careless program would, and expects a status each time.

#undef NDEBUG
#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "catchment.h"

#define EXPECT(status, call) assert((call) == CATCHMENT_STATUS_##status)

static const CatchmentPoint SQUARE[] = {{0, 0}, {4, 0}, {4, 4}, {0, 4}};
static const CatchmentPoint TOWNS[] = {{1, 1}, {1, 1.5}, {3, 3}};
static const double WEIGHTS[] = {2, 1, 4};
static const CatchmentProblem PROBLEM = {
    .size = sizeof PROBLEM,
    .region = {.vertices = {SQUARE, 4}},
    .customers = {TOWNS, 3},
    .weights = WEIGHTS,
    .min_terminals = 2,
    .max_terminals = 2,
};
static const CatchmentSettings SETTINGS = {.size = sizeof SETTINGS, .effort = 0.001};

enum { ROOM = 1 << 23 };
static char *memory;
static CatchmentSolver *solver;
static CatchmentRefusal refusal = {.size = sizeof refusal};

static CatchmentStatus create(const CatchmentProblem *problem) {
    return catchment_create(problem, &SETTINGS, memory, ROOM, &solver, &refusal);
}

static void run(const CatchmentProblem *problem) {
    EXPECT(OK, create(problem));
    while (catchment_step(solver) == CATCHMENT_STATUS_RUNNING) {}
}

static void null_pointers(void) {
    size_t bytes;
    EXPECT(NULL, catchment_bytes_needed(NULL, &SETTINGS, &bytes, NULL));
    EXPECT(NULL, catchment_bytes_needed(&PROBLEM, NULL, &bytes, NULL));
    EXPECT(NULL, catchment_bytes_needed(&PROBLEM, &SETTINGS, NULL, NULL));
    EXPECT(NULL, catchment_create(&PROBLEM, &SETTINGS, NULL, ROOM, &solver, NULL));
    EXPECT(NULL, catchment_create(&PROBLEM, &SETTINGS, memory, ROOM, NULL, NULL));
    CatchmentProblem problem = PROBLEM;
    problem.weights = NULL;
    EXPECT(NULL, create(&problem));

    run(&PROBLEM);
    for (int turn = 0; turn < 2; turn++) {
        CatchmentSolver *handle = turn ? NULL : solver;
        EXPECT(NULL, catchment_progress(handle, NULL));
        EXPECT(NULL, catchment_terminal(handle, 0, NULL));
        EXPECT(NULL, catchment_service(handle, 0, NULL));
        EXPECT(NULL, catchment_cost(handle, NULL));
        EXPECT(NULL, catchment_serving(handle, 1, 1, NULL));
        EXPECT(NULL, catchment_assignments(handle, NULL, 3));
        EXPECT(NULL, catchment_digest(handle, NULL));
    }
    EXPECT(NULL, catchment_step(NULL));
    EXPECT(NULL, catchment_step_paper(NULL));
    EXPECT(NULL, catchment_set_k(NULL, 4));
    EXPECT(NULL, catchment_set_auto_k(NULL, 0));
    EXPECT(NULL, catchment_check_limits(NULL));
}

static void short_buffers(void) {
    size_t needed;
    EXPECT(OK, catchment_bytes_needed(&PROBLEM, &SETTINGS, &needed, NULL));
    for (size_t bytes = 0; bytes <= needed; bytes = bytes < needed / 2 ? 2 * bytes + 1 : needed) {
        memset(memory, 0x5a, ROOM);
        CatchmentStatus status =
            catchment_create(&PROBLEM, &SETTINGS, memory, bytes, &solver, &refusal);
        assert(memory[bytes] == 0x5a && !memcmp(memory + bytes, memory + bytes + 1, needed));
        if (bytes == needed) {
            EXPECT(OK, status);
            break;
        }
        EXPECT(SHORT, status);
        assert(solver == NULL && refusal.bytes > bytes && refusal.bytes <= needed);
    }
    uint32_t terminals[3];
    EXPECT(SHORT, catchment_assignments(solver, terminals, 2));
}

static void misaligned_buffers(void) {
    for (size_t offset = 1; offset < CATCHMENT_ALIGNMENT; offset++) {
        EXPECT(MISALIGNED,
               catchment_create(&PROBLEM, &SETTINGS, memory + offset, ROOM - 8, &solver, NULL));
    }
    void *odd = memory + ROOM - 1023;
    CatchmentProblem problem = PROBLEM;
    problem.depots = (CatchmentPoints){odd, 1};
    EXPECT(MISALIGNED, create(&problem));
    EXPECT(MISALIGNED, create(odd));
    run(&PROBLEM);
    EXPECT(MISALIGNED, catchment_step(odd));
    EXPECT(MISALIGNED, catchment_cost(solver, odd));
    EXPECT(MISALIGNED, catchment_digest(solver, odd));
    EXPECT(MISALIGNED, catchment_assignments(solver, odd, 3));
}

static void stale_handles(void) {
    run(&PROBLEM);
    CatchmentSolver *earlier = solver;
    char *copy = malloc(ROOM);
    memcpy(copy, memory, ROOM);
    EXPECT(NO_SOLVER, catchment_step((void *)(copy + ((char *)solver - memory))));
    free(copy);

    CatchmentProblem problem = PROBLEM;
    problem.region.vertices.count = 2;
    EXPECT(EMPTY_REGION, create(&problem));
    EXPECT(NO_SOLVER, catchment_step(earlier));
}

static double negative(void *context, double x, double y, double depot_distance) {
    (void)context, (void)y, (void)depot_distance;
    return 3 - x;
}

static void bad_values(void) {
    CatchmentProblem problem = PROBLEM;
    problem.terminal = NAN;
    EXPECT(INVALID, create(&problem));
    assert(!strcmp(refusal.field, "terminal") && strlen(refusal.must_be) > 0);
    problem = PROBLEM, problem.metric = 9;
    EXPECT(INVALID, create(&problem));
    assert(!strcmp(refusal.field, ""));
    problem = PROBLEM, problem.customers.count = SIZE_MAX;
    EXPECT(INVALID, create(&problem));
    problem = PROBLEM, problem.inbound = 1;
    EXPECT(NO_DEPOT, create(&problem));
    problem = PROBLEM, problem.customers.count = 0, problem.density_at = negative;
    EXPECT(DENSITY, create(&problem));
    assert(refusal.at.x > 3);

    run(&PROBLEM);
    uint32_t index;
    CatchmentTerminal terminal = {.size = sizeof terminal};
    CatchmentService service = {.size = sizeof service};
    EXPECT(NO_SUCH_TERMINAL, catchment_terminal(solver, 2, &terminal));
    EXPECT(NO_SUCH_TERMINAL, catchment_service(solver, 2, &service));
    EXPECT(INVALID, catchment_set_k(solver, -1));
    EXPECT(INVALID, catchment_serving(solver, NAN, 0, &index));
    assert(!strcmp(catchment_status_text(CATCHMENT_STATUS_SHORT), "a buffer is too short"));
    assert(!strcmp(catchment_status_text(INT32_MIN), catchment_status_text(2)));
}

static void unmet_limits(void) {
    run(&PROBLEM);
    EXPECT(OK, catchment_check_limits(solver));
    CatchmentProblem problem = PROBLEM;
    problem.capacity = 3.5;
    run(&problem);
    EXPECT(OVER_CAPACITY, catchment_check_limits(solver));
    problem = PROBLEM, problem.max_distance = 0.1;
    run(&problem);
    EXPECT(OVER_DISTANCE, catchment_check_limits(solver));
}

// A program built with a later header runs, as long as it leaves the new fields alone.
static void other_releases(void) {
    struct { CatchmentProblem known; double added; } problem = {PROBLEM, 0};
    problem.known.size = sizeof problem;
    run(&problem.known);
    struct { CatchmentCost known; double added; } cost = {{.size = sizeof cost}, 7};
    EXPECT(OK, catchment_cost(solver, &cost.known));
    assert(cost.known.size == sizeof cost && cost.added == 0);
    assert(fabs(cost.known.total - 0.5) < 1e-6);
    cost.known.size = 0;
    EXPECT(SIZE, catchment_cost(solver, &cost.known));
    problem.added = 1;
    EXPECT(SIZE, create(&problem.known));
}

int main(void) {
    memory = malloc(ROOM);
    null_pointers();
    short_buffers();
    misaligned_buffers();
    stale_handles();
    bad_values();
    unmet_limits();
    other_releases();
    free(memory);
    return 0;
}
