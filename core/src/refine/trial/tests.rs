//! Each move, on customers whose best design is known.

use std::vec::Vec;

use super::moves::run_trial;
use super::record::{Move, TrialRecord};
use super::state::{Trial, TrialContext};
use super::storage::TrialStorage;
use crate::design::{Design, Placed, Rule, Siting, SurchargeScale};
use crate::estimate::{Estimator, smooth};
use crate::geometry::Point;
use crate::kernel::{Space, from_spot};
use crate::model::{Cursor, Model};
use crate::partition::Partition;
use crate::problem::{Instance, Region};
use crate::refine::sample::{Store, load_sample};
use crate::storage::Arena;
use crate::workers::SingleThread;

type Place = [f64; 2];

const SQUARE: [Place; 4] = [[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]];
const TOWNS: [Place; 3] = [[1.0, 1.0], [9.0, 1.0], [5.0, 9.0]];
/// Two terminals share the first town, and one lies between the others.
const MISPLACED: [Place; 3] = [[0.9, 1.0], [1.1, 1.0], [9.0, 1.0]];
const WIDTH: u32 = 8;

/// A trial's problem: at each of [`TOWNS`], four equal customers 0.2 from its centre.
#[derive(Clone, Copy)]
struct Case {
    terminals: &'static [Place],
    kind: Move,
    target: Place,
    terminal_cost: f64,
    count_bounds: (u32, u32),
    pinned: bool,
}

impl Case {
    fn new(kind: Move, terminals: &'static [Place]) -> Self {
        let count = terminals.len() as u32;
        let count_bounds = (count, count);
        Self { terminals, kind, target: TOWNS[2], terminal_cost: 0.0, count_bounds, pinned: false }
    }

    /// Calls `check` for some seeds.
    fn each(self, check: impl Fn(&TrialContext<'_>, &mut [u32])) {
        let around = |[x, y]: Place| [[x - 0.2, y], [x + 0.2, y], [x, y - 0.2], [x, y + 0.2]];
        let places: Vec<Place> = TOWNS.into_iter().flat_map(around).collect();
        let problem = Instance::of_customers(Region::polygon(&SQUARE), &places, &[1.0; 12], 3);
        let mut words = std::vec![0; 100_000];
        let mut arena = Arena::new(&mut words);
        let (mut model, mut cursor) = (Model::blank(&problem, false), Cursor::WHOLE);
        model.index(&mut arena).unwrap();
        let mut estimator = Estimator::new(Some(smooth));
        while !estimator.step(&mut model, &mut cursor, &mut arena).unwrap() {}
        let point = |place| Point::round(model.frame.to_frame(place));
        let mut design = Design::new(&mut arena, WIDTH, false, SurchargeScale::new(&model));
        for &place in self.terminals {
            let siting = Siting { pinned: self.pinned, ..Siting::default() };
            design.push(Placed { at: point(place), radius: 1, siting, ..Placed::default() });
        }
        design.rule = Rule::Surcharge;
        design.reindex();
        let mut store = Store::new(arena.take(Store::words(WIDTH, 12)), WIDTH, 12);
        load_sample(&model, 12, &mut store.sample);
        store.reassign(12, Partition { model: &model, design: &design }, &SingleThread);
        store.regroup(12, design.count, &model.frame);
        for seed in 0..16 {
            let context = TrialContext {
                model: &model,
                design: &design,
                store: &store,
                workers: &SingleThread,
                space: Space::new(&model.frame),
                count_bounds: self.count_bounds,
                terminal_cost: self.terminal_cost,
                precision: 1e-7,
                limit_state: Default::default(),
                hooks: None,
            };
            let mut words = std::vec![0; TrialStorage::words(WIDTH) as usize];
            let mut storage = TrialStorage::new(&mut words, WIDTH);
            storage.window.iter_mut().zip(0..).for_each(|(slot, terminal)| *slot = terminal);
            let (kind, size, target) = (self.kind, design.count, point(self.target));
            storage.record.set(0, TrialRecord { kind, seed, size, target, ..Default::default() });
            std::println!("seed {seed}");
            check(&context, &mut words);
        }
    }

    /// Runs the trial, and gives `check` the places that it kept and what they save.
    fn outcomes(self, check: impl Fn(&[Place], f64)) {
        self.each(|context, words| {
            run_trial(context, TrialStorage::new(words, WIDTH));
            let (storage, frame) = (TrialStorage::new(words, WIDTH), &context.model.frame);
            let record = storage.record.get(0);
            let kept = storage.outcome.first(record.kept).iter();
            let kept: Vec<_> = kept.map(|it| frame.to_caller(from_spot(frame, it.spot))).collect();
            check(&kept, record.saving);
        });
    }

    /// The outcome is one terminal in each town, and saves what brute force says.
    fn assert_finds_the_towns(self) {
        let cost = |terminals: &[Place]| {
            let around = |[x, y]: Place| [[x - 0.2, y], [x + 0.2, y], [x, y - 0.2], [x, y + 0.2]];
            let nearest = |place| terminals.iter().map(|&at| apart(at, place)).fold(1e9, f64::min);
            TOWNS.into_iter().flat_map(around).map(nearest).sum::<f64>()
                + self.terminal_cost * terminals.len() as f64
        };
        self.outcomes(|kept, saving| {
            let served = |&town: &Place| kept.iter().any(|&at| apart(at, town) < 0.25);
            assert!(kept.len() == 3 && TOWNS.iter().all(served), "{kept:?}");
            assert!((cost(self.terminals) - cost(kept) - saving).abs() < 1e-3, "{saving}");
        });
    }
}

fn apart(a: Place, b: Place) -> f64 {
    libm::hypot(a[0] - b[0], a[1] - b[1])
}

#[test]
fn a_descent_reaches_each_weber_point() {
    let case = Case::new(Move::Descend, &[[2.0, 2.0], [7.0, 0.5], [4.0, 7.0]]);
    case.assert_finds_the_towns();
    case.outcomes(|kept, _| assert!(kept.iter().zip(TOWNS).all(|(&a, b)| apart(a, b) < 0.01)));
}

#[test]
fn a_descent_keeps_nothing_at_the_optimum() {
    Case::new(Move::Descend, &TOWNS).outcomes(|kept, _| assert!(kept.is_empty()));
}

#[test]
fn an_opening_is_kept_only_if_it_saves_more_than_a_terminal_costs() {
    let two = Case::new(Move::Open, &[[9.0, 1.0], [1.0, 1.0]]);
    let case = Case { count_bounds: (2, 3), terminal_cost: 5.0, pinned: true, ..two };
    let best = core::cell::Cell::new(0.0f64);
    case.outcomes(|_, saving| best.set(best.get().max(saving)));
    // The third town's customers were about 8.9 from a terminal, and are now 0.2 from one.
    assert!((best.get() - (4.0 * (8.9 - 0.2) - 5.0)).abs() < 0.3, "{best:?}");
    Case { terminal_cost: 40.0, ..case }.outcomes(|kept, _| assert!(kept.is_empty()));
}

#[test]
fn a_closing_drops_a_terminal_that_costs_more_than_it_saves() {
    let four = Case::new(Move::Close, &[[1.2, 1.0], [1.0, 1.0], [9.0, 1.0], [5.0, 9.0]]);
    Case { count_bounds: (1, 4), terminal_cost: 2.0, ..four }.assert_finds_the_towns();
}

#[test]
fn a_relocation_takes_a_terminal_to_its_target() {
    Case::new(Move::Relocate, &MISPLACED).assert_finds_the_towns();
}

#[test]
fn no_move_shifts_or_closes_a_pinned_terminal() {
    for kind in [Move::Descend, Move::Open, Move::Close, Move::Relocate] {
        let case = Case { pinned: true, ..Case::new(kind, &MISPLACED) };
        case.outcomes(|kept, _| assert!(kept.is_empty(), "{kind:?}"));
    }
}

#[test]
fn the_terminal_of_least_loss_is_the_one_that_closes() {
    let case = Case::new(Move::Open, &[[9.0, 1.0], [1.0, 1.0], [5.0, 9.0], [5.0, 5.0]]);
    case.each(|context, words| {
        let mut trial = Trial::new(context, TrialStorage::new(words, WIDTH));
        trial.begin();
        assert!(trial.close_least_loss());
        assert!(trial.facilities().iter().map(|facility| facility.terminal).eq(0..3));
    });
}
