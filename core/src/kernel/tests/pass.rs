//! The loops that prune, against twins that compare every place with every terminal.

use std::vec;
use std::vec::Vec;

use crate::geometry::Frame;
use crate::kernel::*;
use crate::random::Random;
use crate::storage::{Table, View, words};

/// The blocks along each side of a square. There are more than fit in one batch.
const SIDE: usize = 9;
const SPHERE_RADIUS: f32 = 3.0;

struct Window {
    space: Space,
    blocks: Vec<Block>,
    terminals: Vec<(Spot, f32)>,
    sites: [Spot; 3],
}

impl Window {
    /// The seeds go through three metrics, each with equal and unequal surcharges.
    fn new(seed: u64) -> Self {
        let (mut random, mut space) = (Random::new(seed, 0), Space::new(&Frame::default()));
        let (is_curved, spread) = (seed % 3 == 2, (seed % 2) as f32 * 0.1);
        space.manhattan = seed % 3 == 1;
        space.bend = if is_curved { SPHERE_RADIUS.powi(-2) } else { 0.0 };
        let lift = |x: f32, y: f32| {
            let z = (SPHERE_RADIUS.powi(2) - x * x - y * y).sqrt() - SPHERE_RADIUS;
            [x, y, if is_curved { z } else { 0.0 }]
        };
        let count = 2 + random.below(WINDOW as u32 - 1);
        let mut draw = || random.fraction() as f32;
        let mut blocks = vec![[0; BLOCK_WORDS]; SIDE * SIDE];
        for (index, block) in blocks.iter_mut().enumerate() {
            for lane in 0..LANES {
                let [x, y] = [index % SIDE, index / SIDE].map(|at| at as f32 + draw());
                let spot = lift(x / SIDE as f32, y / SIDE as f32);
                Member { spot, weight: draw(), index: 0 }.write(block, lane);
            }
            seal(block, LANES - index % 3, space);
        }
        let terminals = (0..count).map(|_| (lift(draw(), draw()), 0.2 + spread * draw())).collect();
        Self { space, blocks, terminals, sites: [(); 3].map(|()| lift(draw(), draw())) }
    }

    fn run(&self, mut job: Job<'_>) {
        let columns = TerminalColumns::new(self.space, self.terminals.iter().copied());
        let (first, rest) = self.blocks.split_at(5);
        Pass::new(&columns, &[first, rest], &mut job).run_plain();
    }

    /// Each place, with every terminal and its score, from the least.
    fn rankings(&self) -> impl Iterator<Item = (Member, Vec<(usize, f32)>)> {
        let each = |block| (0..LANES).map(move |lane| Member::read(block, lane));
        self.blocks.iter().flat_map(each).map(|place| {
            let score = |it: &(Spot, f32)| self.space.distance(place.spot, it.0) + it.1;
            let mut scores: Vec<_> = self.terminals.iter().map(score).enumerate().collect();
            scores.sort_by(|a, b| a.1.total_cmp(&b.1));
            (place, scores)
        })
    }
}

fn assert_near(found: impl IntoIterator<Item = f32>, expected: &[f32], seed: u64) {
    for (found, &expected) in found.into_iter().zip(expected) {
        assert!((found - expected).abs() <= 1e-4 * (1.0 + expected), "seed {seed}");
    }
}

#[test]
fn each_place_chooses_the_terminal_of_least_score() {
    for seed in 0..60 {
        let (window, mut chosen) = (Window::new(seed), Vec::new());
        window.run(Job::Show(&mut |_, terminals| chosen.extend(terminals)));
        assert_eq!(chosen.len(), SIDE * SIDE * LANES);
        for ((_, scores), chosen) in window.rankings().zip(chosen) {
            let mut best = scores.iter().take_while(|it| it.1 <= scores[0].1 + 1e-6);
            assert!(best.any(|it| it.0 as f32 == chosen), "seed {seed}");
        }
    }
}

#[test]
fn each_terminal_adds_up_the_demand_and_distance_of_its_places() {
    for seed in 0..60 {
        let window = Window::new(seed);
        let count = window.terminals.len();
        let mut words = vec![0; words::<WeiszfeldSums>(count as u32) as usize];
        window.run(Job::Measure(Measure { weiszfeld: Table::new(&mut words), axis: 0, own: None }));
        let (mut demand, mut paid) = (vec![0.0; count], vec![0.0; count]);
        for (place, scores) in window.rankings() {
            let (owner, score) = scores[0];
            demand[owner] += place.weight;
            paid[owner] += place.weight * (score - window.terminals[owner].1);
        }
        let sums = View::<WeiszfeldSums>::new(&words);
        assert_near(sums.iter().map(|it| it.demand as f32), &demand, seed);
        assert_near(sums.iter().map(|it| it.paid as f32), &paid, seed);
    }
}

#[test]
fn closing_a_terminal_loses_what_its_places_pay_more_at_their_second_choice() {
    for seed in 0..60 {
        let (window, mut found, mut expected) = (Window::new(seed), [0.0; WINDOW], [0.0; WINDOW]);
        window.run(Job::Loss(&mut found));
        for (place, scores) in window.rankings() {
            expected[scores[0].0] += place.weight * (scores[1].1 - scores[0].1);
        }
        assert_near(found, &expected, seed);
    }
}

#[test]
fn opening_a_site_gains_what_the_places_that_prefer_it_save() {
    for seed in 0..60 {
        let (window, mut found) = (Window::new(seed), [0.0; SITES_PER_PASS]);
        window.run(Job::Gain { sites: &window.sites, like: 1, gains: &mut found });
        let expected = window.sites.map(|site| {
            let score = |at| window.space.distance(at, site) + window.terminals[1].1;
            let saving = |(place, scores): (Member, Vec<(usize, f32)>)| {
                place.weight * (scores[0].1 - score(place.spot)).max(0.0)
            };
            window.rankings().map(saving).sum()
        });
        assert_near(found, &expected, seed);
    }
}
