//! What takes the place of an input's own keys.

use std::path::PathBuf;

use catchment_files::open;
use catchment_study::problem;

/// What makes one design better than another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The least cost.
    Cost,
    /// The most demand within the greatest distance, which is then no limit.
    Coverage,
    /// The least greatest distance.
    Farthest,
    /// The fewest terminals that meet the limits.
    Terminals,
}

impl From<Objective> for problem::Objective {
    fn from(objective: Objective) -> Self {
        match objective {
            Objective::Cost => Self::Cost,
            Objective::Coverage => Self::Coverage,
            Objective::Farthest => Self::Farthest,
            Objective::Terminals => Self::Terminals,
        }
    }
}

/// The program's flags, each under its own name. A problem file can set every other key.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options(pub(super) open::Options);

macro_rules! flags {
    ($($(#[$doc:meta])* $name:ident: $kind:ty => $($field:ident).+;)*) => {$(
        $(#[$doc])*
        pub fn $name(mut self, $name: $kind) -> Self {
            self.0.$($field).+ = Some($name.into());
            self
        }
    )*};
}

impl Options {
    /// None: the input's own keys hold.
    pub fn new() -> Self {
        Self::default()
    }

    flags! {
        /// The number of terminals, existing ones included.
        terminals: u32 => overrides.terminals;
        /// What is sought.
        objective: Objective => overrides.objective;
        /// The farthest that a customer may be from its terminal.
        max_distance: f64 => overrides.max_distance;
        /// The most demand at one terminal.
        capacity: f64 => overrides.capacity;
        /// The least demand at an open terminal.
        min_throughput: f64 => overrides.min_throughput;
        /// A file of the outline within which terminals stand.
        region: impl Into<PathBuf> => overrides.region;
        /// A file of the only sites at which new terminals may stand.
        candidates: impl Into<PathBuf> => overrides.candidates;
        /// A file of the terminals that stay open.
        existing: impl Into<PathBuf> => overrides.existing;
        /// A file of the distance, time or tariff from each site to each customer.
        matrix: impl Into<PathBuf> => overrides.matrix;
        /// A file of the roads to travel on.
        roads: impl Into<PathBuf> => overrides.roads;
        /// The column of demand.
        weight: impl Into<String> => overrides.reading.weight;
        /// The unit of distance, such as `miles`.
        unit: impl Into<String> => overrides.unit;
        /// The scenario of the problem file.
        scenario: impl Into<String> => overrides.scenario;
        /// The seed of every random choice.
        seed: u64 => seed;
        /// The search's work, as a multiple of the default.
        effort: f64 => effort;
    }

    /// Sets any key of a problem file, such as `design.sourcing`, to a value as TOML writes it.
    pub fn set(mut self, key: &str, value: impl std::fmt::Display) -> Self {
        self.0.overrides.set.push(format!("{key}={value}"));
        self
    }

    /// Whether a bound is also proved where terminals may stand anywhere.
    pub fn bound(mut self, bound: bool) -> Self {
        self.0.bound = bound;
        self
    }
}
