// A program as it was compiled against the first release, so it declares the interface itself.
// Never edit it to make a change pass: it stands for programs that cannot be rebuilt.
//
// It sets every input field, and prints every output field, for c.rs to compare with Rust.

#include <inttypes.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

struct array { const void *first; size_t count; };
struct problem {
    size_t size;
    struct array vertices, breaks, zone_vertices, zone_breaks, customers;
    const double *weights;
    struct array depots, existing, candidates;
    void *context;
    double (*density_at)(void *, double, double, double);
    double (*influence_area_at)(void *, double, double, double);
    double (*inbound_cost)(void *, double, double), (*outbound_cost)(void *, double, double);
    uint32_t min_terminals, max_terminals, metric;
    double direction, stretch, density, influence_area, terminal, outbound, inbound, daganzo[5];
    double circuity, max_distance, max_distance_share, capacity;
};
struct settings {
    size_t size;
    uint32_t method, rule, frugal;
    uint64_t seed;
    double effort, k, delta_k, step, tolerance, perturbation;
};
struct progress { size_t size; uint32_t stage, stop, terminals; uint64_t steps; double rest[6]; };
struct terminal { size_t size; uint32_t direct; double rest[4]; };
struct five { size_t size; double rest[5]; };
struct refusal { size_t size; char field[48], must_be[96]; double at[2]; uint64_t bytes; };

int32_t catchment_create(const struct problem *, const struct settings *, void *, size_t, void **,
                         struct refusal *);
int32_t catchment_step(void *), catchment_step_paper(void *);
int32_t catchment_set_k(void *, double), catchment_set_auto_k(void *, uint32_t);
int32_t catchment_progress(void *, struct progress *), catchment_cost(void *, struct five *);
int32_t catchment_terminal(void *, uint32_t, struct terminal *);
int32_t catchment_service(void *, uint32_t, struct five *);
int32_t catchment_assignments(void *, uint32_t *, size_t), catchment_digest(void *, uint64_t *);

static void need(int holds) {
    if (!holds) abort();
}

static void print(const double *numbers, int count) {
    for (int index = 0; index < count; index++) printf(" %.6f", numbers[index]);
    puts("");
}

static void *create(const struct problem *problem, const struct settings *settings) {
    static uint64_t little;
    struct refusal refusal = {.size = sizeof refusal};
    void *solver;
    need(catchment_create(problem, settings, &little, 8, &solver, &refusal) == -3);
    need(!catchment_create(problem, settings, malloc(refusal.bytes), refusal.bytes, &solver, 0));
    return solver;
}

static void report(void *solver) {
    struct progress progress = {.size = sizeof progress};
    struct terminal terminal = {.size = sizeof terminal};
    struct five cost = {.size = sizeof cost}, service = {.size = sizeof service};
    uint64_t digest;
    need(!catchment_progress(solver, &progress) && !catchment_terminal(solver, 1, &terminal));
    need(!catchment_cost(solver, &cost) && !catchment_service(solver, 1, &service));
    need(!catchment_digest(solver, &digest));
    printf("%016" PRIx64 " %" PRIu32 " %" PRIu64 " %" PRIu32 "\n", digest, progress.terminals,
           progress.steps, terminal.direct);
    print(progress.rest, 6), print(terminal.rest, 4), print(cost.rest, 5), print(service.rest, 5);
}

static double inbound(void *rate, double distance, double throughput) {
    return *(double *)rate * distance / (1 + throughput);
}

static double outbound(void *rate, double distance, double density) {
    return *(double *)rate * distance * distance / (1 + density);
}

static double slope(void *rate, double x, double y, double depot_distance) {
    return *(double *)rate * (8 + x + 2 * y + 3 * depot_distance);
}

static const double RINGS[] = {0, 0, 8, 0, 8, 8, 0, 8, 3, 3, 4, 3, 4, 4, 3, 4};
static const double ZONE[] = {5, 5, 7, 5, 7, 7}, DEPOT[] = {0, 1}, EXISTING[] = {7, 1};
static const double TOWNS[] = {1, 1, 2, 6, 6, 2, 7, 7, 1, 4, 6.5, 5.5}, WEIGHTS[] = {1, 2, 3, 4, 5, 6};
static const uint32_t BREAK = 4;

int main(void) {
    double rate = 0.25;
    const struct problem towns = {
        sizeof towns, {RINGS, 8}, {&BREAK, 1}, {ZONE, 3}, {0, 0}, {TOWNS, 6}, WEIGHTS,
        {DEPOT, 1}, {EXISTING, 1}, {TOWNS, 5}, &rate, 0, 0, inbound, outbound, 3, 5, 1,
        30, 1.5, 0, 0, 2, 3, 0.5, {0.1, 0.2, 0.3, 0.4, 0.6}, 1.25, 6, 0.75, 12,
    };
    const struct settings brief = {sizeof brief, 0, 0, 0, 7, 0.001, 0, 0, 0, 0, 0};
    void *solver = create(&towns, &brief);
    while (catchment_step(solver) == 1) {}
    report(solver);
    uint32_t terminals[6];
    need(!catchment_assignments(solver, terminals, 6));
    for (int index = 0; index < 6; index++) printf("%" PRIu32 "\n", terminals[index]);

    struct problem field = {
        .size = sizeof field, .vertices = {RINGS, 4}, .depots = {DEPOT, 1}, .context = &rate,
        .influence_area_at = slope, .density = 2, .max_terminals = 20,
    };
    const struct settings literal = {sizeof literal, 1, 3, 1, 9, 0, 3.5, 0.25, 0.5, 0.0625, -1};
    for (int turn = 0; turn < 2; turn++) {
        solver = create(&field, &literal);
        need(!catchment_set_k(solver, 6) && !catchment_set_auto_k(solver, turn));
        while (catchment_step_paper(solver) == 1) {}
        report(solver);
        field.density_at = slope, field.influence_area_at = 0, field.influence_area = 16;
    }
    return 0;
}
