//! Builds routes with `catchment-route`, which allocates, here from a fixed arena.
#![cfg_attr(any(target_os = "none", target_family = "wasm"), no_std, no_main)]

extern crate alloc;

use alloc::sync::Arc;

use catchment_firmware::cases::SCATTER;
use catchment_firmware::{board, program, report};
use catchment_route::{Plane, Problem, Settings, SingleThread, Site, Solver, Vehicle};

/// The host keeps its own allocator, which its runtime uses before `main`.
#[cfg_attr(any(target_os = "none", target_family = "wasm"), global_allocator)]
static HEAP: linked_list_allocator::LockedHeap = linked_list_allocator::LockedHeap::empty();

const ARENA_WORDS: usize = 30 * 1024;
const SITES: usize = 6;
/// What the arena holds where nothing has been written.
const PAINT: u32 = 0xa5a5_a5a5;

/// There is a site at each of the first [`SITES`] stops.
fn solve(name: &str, change: impl FnOnce(&mut Problem)) {
    let (places, demand) = &SCATTER;
    let plane = Plane([&places[..], &places[..SITES]].concat());
    let site = Site { fixed_cost: 10.0, ..Site::default() };
    let mut problem = Problem::new(demand.to_vec(), [site; SITES].to_vec(), Vehicle::new(16.0));
    change(&mut problem);
    let settings = Settings { effort: 0.02, ..Settings::new(1) };
    let Ok(mut solver) = Solver::new(problem, Arc::new(plane), settings) else {
        board::fail("the problem was refused\n")
    };
    while solver.step(&SingleThread) == Ok(false) {}
    let Some(design) = solver.design() else { board::fail("there is no design\n") };
    let stops = design.routes.iter().flat_map(|route| &route.visits).map(|visit| visit.stop as u64);
    let words = stops.chain([design.cost.to_bits(), solver.improvements()]);
    // FNV-1a, a word at a time.
    let hash = |hash: u64, word: u64| (hash ^ word).wrapping_mul(0x0100_0000_01b3);
    report("digest ", name, words.fold(0xcbf2_9ce4_8422_2325, hash));
}

program!(ARENA_WORDS, |arena| {
    arena.fill(PAINT);
    let first = arena.as_mut_ptr();
    // SAFETY: the arena is a static that nothing else uses, and this runs once.
    unsafe { HEAP.lock().init(first.cast(), 4 * ARENA_WORDS) };
    solve("capacities", |problem| problem.sites.iter_mut().for_each(|site| site.capacity = 50.0));
    solve("shifts", |problem| {
        let vehicle = &mut problem.vehicle;
        (vehicle.speed, vehicle.stop_time, vehicle.max_time) = (10.0, 8.0, 120.0);
        vehicle.fixed_cost = 5.0;
    });
    // SAFETY: every word is within the arena, and all that was allocated has been freed.
    let is_written = |word: &usize| unsafe { first.add(*word).read_volatile() } != PAINT;
    if cfg!(target_os = "none") {
        let words = (0..ARENA_WORDS).rfind(is_written).map_or(0, |word| word as u64 + 1);
        report("bytes ", "heap", 4 * words);
    }
});
