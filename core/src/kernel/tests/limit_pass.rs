//! The loops on a table of distances, against twins that take one place at a time.

use std::vec;
use std::vec::Vec;

use crate::geometry::Frame;
use crate::kernel::distance_table::Lanes;
use crate::kernel::*;
use crate::random::Random;
use crate::storage::{Table, View, words};

const BLOCKS: usize = 6;
const PENALTY: DistancePenalty =
    DistancePenalty { reach: 0.3, per_place: 2.0, per_weight: 0.0, per_excess: 5.0 };

/// Places in strips of a unit square, some of them without weight, and a few terminals.
struct Window {
    space: Space,
    blocks: Vec<Block>,
    spots: Vec<Spot>,
    rows: Vec<Lanes>,
    ranking: Ranking,
}

impl Window {
    fn new(seed: u64) -> Self {
        let (mut random, space) = (Random::new(seed, 0), Space::new(&Frame::default()));
        let count = 2 + random.below(6);
        let mut draw = || random.fraction() as f32;
        let mut blocks = vec![[0; BLOCK_WORDS]; BLOCKS];
        for place in 0..BLOCKS * LANES {
            let spot = [((place / LANES) as f32 + draw()) / BLOCKS as f32, draw(), 0.0];
            Member { spot, weight: (draw() - 0.1).max(0.0), index: 0 }
                .write(&mut blocks[place / LANES], place % LANES);
        }
        let spots: Vec<Spot> = (0..count).map(|_| [draw(), draw(), 0.0]).collect();
        let mut rows = vec![[0; LANES]; BLOCKS * spots.len()];
        for (&from, out) in spots.iter().zip(rows.chunks_mut(BLOCKS)) {
            let task = Distances { from, out, band: [0.0; 2], any_in_band: &mut false };
            LimitPass::new(space, &blocks, Task::Distances(task)).run_plain();
        }
        let charges = [(); WINDOW].map(|()| 0.05 * draw());
        let ranking = Ranking { reach: PENALTY.reach, detour: 512.0, charges, count };
        Self { space, blocks, spots, rows, ranking }
    }

    fn table(&self) -> DistanceTable<'_> {
        DistanceTable { rows: &self.rows, blocks: BLOCKS }
    }

    fn members(&self) -> impl Iterator<Item = Member> {
        (0..BLOCKS * LANES).map(|place| Member::read(&self.blocks[place / LANES], place % LANES))
    }

    fn choose(&self, without: Option<u32>) -> Vec<Lanes> {
        let (mut all, scores) = (vec![[0; LANES]; BLOCKS], &mut [[0; LANES]; BLOCKS]);
        let (table, ranking) = (self.table(), &self.ranking);
        let task = Choose { table, ranking, without, choices: &mut all, scores };
        LimitPass::new(self.space, &self.blocks, Task::Choose(task)).run_plain();
        all
    }

    fn best(&self, at: Spot, without: Option<u32>) -> u32 {
        let distance = |facility: u32| self.space.distance(at, self.spots[facility as usize]);
        let score = |&facility: &u32| self.ranking.score(facility, distance(facility));
        let others = (0..self.ranking.count).filter(|&facility| Some(facility) != without);
        others.min_by(|a, b| score(a).total_cmp(&score(b))).unwrap()
    }
}

#[test]
fn each_place_chooses_the_terminal_of_least_score() {
    for (seed, without) in (0..60).zip([None, Some(0), Some(1)].into_iter().cycle()) {
        let window = Window::new(seed);
        let expected: Vec<u32> = window.members().map(|it| window.best(it.spot, without)).collect();
        assert_eq!(window.choose(without).as_flattened(), expected, "seed {seed}");
    }
}

#[test]
fn the_gathered_places_give_the_saving_of_a_move_that_all_places_give() {
    for seed in 0..60 {
        let window = Window::new(seed);
        // Without a penalty every place goes to its cheapest terminal, so the twin is exact.
        let window = Window { ranking: Ranking { reach: 9.0, ..window.ranking }, ..window };
        let (space, ranking) = (window.space, &window.ranking);
        let penalty = DistancePenalty { reach: 9.0, ..PENALTY };
        let (from, stride) = (window.spots[0], 0.1);
        let sites = [[0.09, 0.0], [-0.05, 0.07]].map(|[x, y]| [from[0] + x, from[1] + y, 0.0]);
        let (mut out, mut found) = (window.blocks.clone(), Gathered::default());
        let task = Task::Gather(Gather {
            table: window.table(),
            ranking,
            owners: &window.choose(None),
            weights: None,
            facility: 0,
            stride,
            penalty,
            attracts: true,
            room: None,
            out: &mut out,
            found: &mut found,
        });
        LimitPass::new(space, &window.blocks, task).run_plain();
        let (surcharge_units, mut savings) = (ranking.charges[0], [0.0; SITES_PER_PASS]);
        let task = Savings { from, sites: &sites, surcharge_units, penalty, savings: &mut savings };
        LimitPass::new(space, &out[..found.blocks], Task::Savings(task)).run_plain();
        let cost = |moved: Spot| -> f32 {
            let paid = |it: Member| {
                let spots = [moved].into_iter().chain(window.spots[1..].iter().copied());
                let each = spots.zip(ranking.charges).map(|(spot, charge)| {
                    penalty.of(it.weight, space.distance(it.spot, spot), charge)
                });
                each.fold(f32::MAX, least)
            };
            window.members().map(paid).sum()
        };
        for (site, saving) in sites.into_iter().zip(savings) {
            assert!((cost(from) - cost(site) - saving).abs() < 1e-4, "seed {seed}");
        }
    }
}

#[test]
fn any_assignment_adds_up_to_its_places_and_shows_those_out_of_reach() {
    for seed in 0..60 {
        let window = Window::new(seed);
        let (count, owners) = (window.spots.len(), window.choose(Some(1)));
        let columns = TerminalColumns::new(window.space, window.spots.iter().map(|&it| (it, 0.0)));
        let mut words = vec![0; words::<WeiszfeldSums>(count as u32) as usize];
        let mut shown = Vec::new();
        let task = Task::AddUp(AddUp {
            table: window.table(),
            ranking: &window.ranking,
            owners: &owners,
            columns: &columns,
            measure: Measure { weiszfeld: Table::new(&mut words), axis: 0, own: None },
            uncovered: &mut |place| shown.push(place),
        });
        LimitPass::new(window.space, &window.blocks, task).run_plain();
        let (mut paid, mut beyond) = (vec![0.0; count], Vec::new());
        for (place, (member, &owner)) in (0..).zip(window.members().zip(owners.as_flattened())) {
            let distance = window.space.distance(member.spot, window.spots[owner as usize]);
            paid[owner as usize] += f64::from(member.weight * distance);
            beyond.extend((distance > PENALTY.reach && member.weight > 0.0).then_some(place));
        }
        assert_eq!(shown, beyond, "seed {seed}");
        for (sums, paid) in View::<WeiszfeldSums>::new(&words).iter().zip(paid) {
            assert!((sums.paid - paid).abs() < 1e-4, "seed {seed}");
        }
    }
}
