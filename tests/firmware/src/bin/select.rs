//! Chooses among sites with `catchment-select`, which allocates, here from a fixed arena.
#![cfg_attr(any(target_os = "none", target_family = "wasm"), no_std, no_main)]

extern crate alloc;

use alloc::sync::Arc;
use alloc::vec::Vec;

use catchment_firmware::cases::SCATTER;
use catchment_firmware::{board, program, report};
use catchment_select::{Objective, Problem, Settings, Site, Solver, Table};

/// The host keeps its own allocator, which its runtime uses before `main`.
#[cfg_attr(any(target_os = "none", target_family = "wasm"), global_allocator)]
static HEAP: linked_list_allocator::LockedHeap = linked_list_allocator::LockedHeap::empty();

const ARENA_WORDS: usize = 32 * 1024;
const SITES: usize = 16;

/// Every customer may be served from the first [`SITES`] of their places.
fn solve(name: &str, change: impl FnOnce(&mut Problem)) {
    let (places, demand) = &SCATTER;
    let apart = |[x, y]: [f64; 2], site: &[f64; 2]| libm::hypot(x - site[0], y - site[1]);
    let row = |&place| places[..SITES].iter().map(move |site| apart(place, site));
    let table = Table::new(places.len(), SITES, places.iter().flat_map(row).collect());
    let mut problem = Problem::new(demand.to_vec(), [Site::default(); SITES].to_vec());
    change(&mut problem);
    let made = table.and_then(|table| Solver::new(problem, Arc::new(table), Settings::new(1)));
    let Ok(mut solver) = made else { board::fail("the problem was refused\n") };
    solver.run();
    let Some(design) = solver.design() else { board::fail("there is no design\n") };
    let mut words: Vec<u64> = design.open.iter().map(|&site| site as u64).collect();
    words.extend([design.value.to_bits(), solver.bound().to_bits(), solver.work()]);
    // FNV-1a, a word at a time.
    let hash = |hash: u64, word: &u64| (hash ^ word).wrapping_mul(0x0100_0000_01b3);
    report("digest ", name, words.iter().fold(0xcbf2_9ce4_8422_2325, hash));
}

program!(ARENA_WORDS, |arena| {
    // SAFETY: the arena is a static that nothing else uses, and this runs once.
    unsafe { HEAP.lock().init(arena.as_mut_ptr().cast(), size_of_val(arena)) };
    let four = |problem: &mut Problem| (problem.min_terminals, problem.max_terminals) = (4, 4);
    solve("median", four);
    solve("centre", |problem| {
        four(problem);
        problem.objective = Objective::Farthest;
    });
    solve("capacities", |problem| {
        problem.sites.iter_mut().for_each(|site| (site.fixed_cost, site.capacity) = (30.0, 36.0));
    });
});
