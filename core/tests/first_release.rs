//! The public items of the first release, with their types. Removing or changing one fails here.
//! Never edit this file to make a change pass: it stands for programs that were written against it.

use std::fmt::{Debug, Display};

use catchment_core::{
    Conditions, Cost, CostModel, Costs, Daganzo, Delivery, Demand, ENGINE_REVISION, EditError,
    Error, Estimate, Field, Limit, Limits, MAX_TERMINALS, Method, Metric, Problem, Progress, Proof,
    Region, Rule, Service, Settings, Shortfall, Site, Solver, Stage, StepRule, Stop, Storage,
    Terminal, words_needed,
};

type Place = [f64; 2];
type Places = &'static [Place];
type Edit = Result<(), EditError>;
type S = Solver<'static>;

/// Each struct has these public fields, of these types.
macro_rules! fields {
    ($($name:ty { $($($field:ident),+: $kind:ty;)+ })+) => {
        $($($(const _: fn(&mut $name) -> &mut $kind = |it| &mut it.$field;)+)+)+
    };
}

/// Each function or constant has this type.
macro_rules! items {
    ($($($item:expr),+ => $kind:ty;)+) => { $($(const _: $kind = $item;)+)+ };
}

/// Each type implements these traits.
macro_rules! implements {
    ($([$($bound:tt)+] for $($name:ty),+;)+) => {
        $(const _: fn() = || {
            fn holds<T: $($bound)+>() {}
            $(holds::<$name>();)+
        };)+
    };
}

fields! {
    Conditions {
        centroid, even_density, concave_inbound, convex_outbound: f64;
        increasing_outbound, far_from_depot: f64;
    }
    Cost { total, terminal, inbound, outbound, inventory: f64; }
    Costs { terminal, outbound, inbound, circuity: f64; daganzo: Option<Daganzo>; }
    Daganzo { a, b, a_prime, b_prime, v_max: f64; }
    Delivery { at: Place; customer: Option<u32>; demand, distance: f64; terminal: u32; }
    Estimate { terminals, cost, demand, area: f64; }
    Progress {
        stage: Stage; stop: Option<Stop>; steps: u64; iterations, squeezed: u32; auto_k: bool;
        k, step, tolerance, overlap, refined: f64;
    }
    Service { demand, area, mean_distance, max_distance: f64; cost: Cost; }
    Settings {
        seed: u64; method: Method; effort: f64; rule: Option<StepRule>; frugal: bool;
        k, delta_k, step, tolerance, perturbation: Option<f64>; spare_terminals: u32;
    }
    Shortfall { limit: Limit; demand, worst: f64; proof: Option<Proof>; }
    Terminal { at, force: Place; site: Site; pinned, direct: bool; radius, surcharge, overlap: f64; }
}

items! {
    ENGINE_REVISION => u32;
    words_needed => fn(&Problem, &Settings) -> Result<usize, Error>;
    Conditions::TOLERANCE => f64;
    Conditions::all_met => fn(&Conditions) -> bool;
    |it| it.misses().collect() => fn(&Conditions) -> Vec<(&'static str, f64)>;
    Limits::is_beyond => fn(&Limits, f64) -> bool;
    Metric::turned => fn(Metric, f64) -> Metric;
    Storage::<1>::words => fn(&mut Storage<1>) -> &mut [u32];
    Solver::new => fn(&Problem<'static>, &Settings, &'static mut [u32]) -> Result<S, Error>;
    S::step, S::step_paper => fn(&mut S) -> Option<Stop>;
    S::run => fn(&mut S) -> Stop;
    S::refine => fn(&mut S);
    S::set_k => fn(&mut S, f64) -> Edit;
    S::set_auto_k => fn(&mut S, bool);
    S::move_terminal => fn(&mut S, u32, Place) -> Edit;
    S::add_terminal => fn(&mut S, Place) -> Result<u32, EditError>;
    S::remove_terminal => fn(&mut S, u32) -> Edit;
    S::pin_terminal => fn(&mut S, u32, bool) -> Edit;
    S::restore => fn(&mut S, Rule, &[Terminal], &[u32]) -> Edit;
    S::estimate => fn(&S) -> Estimate;
    S::progress => fn(&S) -> Progress;
    S::count => fn(&S) -> u32;
    S::terminal => fn(&S, u32) -> Option<Terminal>;
    |it| (it.terminals().len(), it.terminals().next()) => fn(&S) -> (usize, Option<Terminal>);
    S::disk_cost => fn(&S) -> Option<Cost>;
    S::price => fn(&mut S) -> Cost;
    S::price_error => fn(&mut S) -> f64;
    S::service => fn(&mut S, u32) -> Option<Service>;
    S::conditions => fn(&mut S) -> Conditions;
    |it| Box::new(it.shortfalls()) => fn(&mut S) -> Box<dyn Iterator<Item = Shortfall>>;
    S::rule => fn(&S) -> Rule;
    S::serving => fn(&S, Place) -> Option<u32>;
    S::is_assigned => fn(&S) -> bool;
    |it| it.deliveries(|_: &Delivery| {}) => fn(&S);
    S::distance => fn(&S, Place, Place) -> f64;
    S::ideal_area, S::density => fn(&S, Place) -> Option<f64>;
    S::in_region, S::may_stand => fn(&S, Place) -> bool;
    S::digest => fn(&S) -> u64;
}

// Constructors stay `const`, so that a problem can lie in flash.
items! {
    Costs::ZERO, Costs::DISTANCE, Costs::daganzo(Daganzo::UNIT) => Costs;
    Demand::density(&1.0), Demand::points(&[[0.0; 2]], &[1.0]) => Demand;
    Limits::NONE.max_distance(1.0, 1.0).capacity(1.0) => Limits;
    Metric::EUCLIDEAN, Metric::MANHATTAN.stretched(2.0), Metric::great_circle(1.0) => Metric;
    Region::polygon(&[[0.0; 2]]), Region::rings(&[[0.0; 2]], &[0_u32]) => Region;
    Problem::new(Region::polygon(&[]), Demand::density(&1.0)).with_terminals(1_u32) => Problem;
    Settings::new(1_u64) => Settings;
    Storage::new() => Storage<1>;
}

items! {
    Limit::MaxDistance, Limit::Capacity => Limit;
    Method::Refined, Method::Paper => Method;
    Proof::CustomerTooLarge, Proof::OutOfReach, Proof::NeedsTerminals => fn(u32) -> Proof;
    Rule::Radius, Rule::Surcharge => Rule;
    Site::Free => Site;
    Site::Existing, Site::Candidate, Site::Depot, Site::Customer => fn(u32) -> Site;
    Stage::Disks, Stage::Partition, Stage::Refine, Stage::Done => Stage;
    StepRule::Adaptive, StepRule::Constant, StepRule::Decreasing => StepRule;
    Stop::Equilibrium, Stop::StepLimit, Stop::Converged, Stop::EffortSpent, Stop::Edited => Stop;
    EditError::Invalid, EditError::NoSuchTerminal, EditError::Existing => EditError;
    EditError::LastTerminal, EditError::Full => EditError;
    Error::EmptyRegion, Error::NoDemand, Error::NoDepot, Error::Cost, Error::Unbounded => Error;
    Error::TooManyTerminals, Error::NoRoom => Error;
}

const _: fn(Error) = |error| match error {
    Error::Storage { words, .. } => _ = [words, 0_u64],
    Error::Invalid { name, must_be, .. } => _ = [name, must_be, ""],
    Error::Density { at, .. } | Error::InfluenceArea { at, .. } => _ = [at, [0_f64; 2]],
    Error::TooFewSites { sites, .. } => _ = [sites, 0_u32],
    _ => {}
};

implements! {
    [Copy + Debug + PartialEq] for Daganzo, Delivery, Error, Estimate, Metric, Progress, Service, Shortfall;
    [Copy + Debug + PartialEq + Default] for Conditions, Cost, Costs, Settings, Terminal;
    [Copy + Debug + Eq] for EditError, Limit, Proof, Rule, Stage, StepRule, Stop;
    [Copy + Debug + Eq + Default] for Method, Site;
    [Copy + Send + Sync] for Demand, Limits, Problem, Region;
    [Debug] for Region;
    [Default] for Storage<1>;
    [Send + Sync] for Solver;
    [Display + std::error::Error] for EditError, Error;
    [Field] for f64, fn(Place, f64) -> f64, Own;
}

#[cfg(feature = "serde")]
implements! {
    [serde::Serialize + serde::de::DeserializeOwned] for
        Conditions, Cost, Costs, Daganzo, Estimate, Limit, Method, Progress, Proof, Rule, Service,
        Settings, Shortfall, Site, Stage, StepRule, Stop, Terminal;
}

/// The traits ask for these methods and no others.
struct Own;

impl Field for Own {
    fn at(&self, _: Place, _: f64) -> f64 {
        1.0
    }
}

impl CostModel for Own {
    fn inbound(&self, _: f64, _: f64) -> f64 {
        0.0
    }

    fn outbound(&self, distance: f64, _: f64) -> f64 {
        distance
    }
}

#[test]
fn a_problem_keeps_its_fields() {
    let places: Places = &[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    let mut problem = Problem::new(Region::polygon(&[]), Demand::density(&1.0));
    (problem.region, problem.demand) = (Region::polygon(places), Demand::density(&Own));
    (problem.depots, problem.existing, problem.candidates) = (places, places, places);
    (problem.metric, problem.costs, problem.limits) =
        (Metric::EUCLIDEAN, Costs::ZERO, Limits::NONE);
    problem.cost_model = Some(&Own);
    problem.influence_area = Some(&Own);
    (problem.min_terminals, problem.max_terminals) = (3_u32, Some(4_u32));
    problem.exclude = Some(problem.region);
    assert!(words_needed(&problem, &Settings::default()).is_ok());
    assert_eq!(MAX_TERMINALS, 250_000_u32);
}
