//! The figures of a design.

use catchment_study::{answer, figures};

/// A cost per period, split into its terms. A later release may add terms, which `total` includes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// The sum of the terms.
    pub total: f64,
    /// Of open terminals.
    pub terminal: f64,
    /// From depots to terminals.
    pub inbound: f64,
    /// From terminals to customers.
    pub outbound: f64,
    /// Of stock.
    pub inventory: f64,
    /// Of each unit that leaves a terminal.
    pub handling: f64,
    /// Of each unit that leaves a depot.
    pub production: f64,
    /// Of depots that ship.
    pub depot: f64,
    /// From terminals to terminals.
    pub transfer: f64,
    /// From depots to customers.
    pub direct: f64,
    /// Of demand that is not served.
    pub unserved: f64,
    /// Of opening sites.
    pub opening: f64,
    /// Of closing sites.
    pub closing: f64,
    /// Of each route, apart from its distance and its time.
    pub vehicles: f64,
}

/// No design has a better objective value than `value`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// What is proved.
    pub value: f64,
    /// How far the design is from it, in percent of the design's value.
    pub gap_percent: f64,
    /// The design is proved to reach it.
    pub optimal: bool,
}

/// An open terminal, and what it serves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Terminal {
    /// Its site's name, or else a town's or a customer's.
    pub name: String,
    /// Longitude and latitude, or x and y, as in the input. A matrix may have none.
    pub position: Option<[f64; 2]>,
    /// Its throughput.
    pub demand: f64,
    /// The mean distance to its customers, weighted by demand.
    pub mean_distance: f64,
    /// The distance to its farthest customer.
    pub max_distance: f64,
    /// Its part of the design's cost.
    pub cost: Cost,
}

/// What one terminal delivers to one customer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// An index into [`Answer::terminals`].
    pub terminal: usize,
    /// The customer's row in the input, from 0, among those that were read.
    pub customer: usize,
    /// The demand that is delivered.
    pub quantity: f64,
    /// How far it goes.
    pub distance: f64,
}

/// One product on one leg in one period: a row of `flows.csv`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shipment {
    /// `inbound`, `transfer`, `outbound` or `direct`.
    pub leg: &'static str,
    /// The name of a depot or a terminal. Demand that is not served has none.
    pub from: Option<String>,
    /// The name of a terminal or a customer.
    pub to: String,
    /// Its name, if the demand has products.
    pub product: Option<String>,
    /// Its name, if the demand has periods.
    pub period: Option<String>,
    /// How much moves.
    pub quantity: f64,
    /// Of its transport, not discounted.
    pub cost: f64,
}

/// A vehicle's way from a terminal and back.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// An index into [`Answer::terminals`].
    pub terminal: usize,
    /// How many times it is driven. The other figures are those of one trip.
    pub trips: u32,
    /// The customers in the order driven, numbered as in [`Flow`].
    pub customers: Vec<usize>,
    /// The demand that it delivers.
    pub load: f64,
    /// With the way back.
    pub distance: f64,
    /// Of driving and at the stops.
    pub minutes: f64,
}

/// What is reported of a design.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The cost, the demand covered, the greatest distance or the number of terminals.
    pub objective: f64,
    /// What the design costs.
    pub cost: Cost,
    /// There is one among listed sites, and elsewhere if it was asked for.
    pub bound: Option<Bound>,
    /// Those that are open.
    pub terminals: Vec<Terminal>,
    /// For each limit that the design does not meet: why, and what would mend it.
    pub unmet: Vec<String>,
    /// What a planner should know before trusting the design.
    pub warnings: Vec<String>,
    /// A hash of the design, which is the same on every machine.
    pub digest: String,
    whole: answer::Answer,
}

impl Answer {
    pub(super) fn new(whole: answer::Answer) -> Self {
        let cost = |figures::Cost {
                        total,
                        terminal,
                        inbound,
                        outbound,
                        inventory,
                        handling,
                        production,
                        depot,
                        transfer,
                        direct,
                        unserved,
                        opening,
                        closing,
                        vehicles,
                    }| {
            Cost {
                total,
                terminal,
                inbound,
                outbound,
                inventory,
                handling,
                production,
                depot,
                transfer,
                direct,
                unserved,
                opening,
                closing,
                vehicles,
            }
        };
        let terminal = |row: &answer::TerminalRow| Terminal {
            name: row.name.clone(),
            position: row.place.position(),
            demand: row.service.demand,
            mean_distance: row.service.mean_distance,
            max_distance: row.service.max_distance,
            cost: cost(row.service.cost),
        };
        let bound =
            |answer::Gap { value, gap_percent, optimal, .. }| Bound { value, gap_percent, optimal };
        Self {
            objective: whole.objective.value,
            cost: cost(whole.cost),
            bound: whole.bound.map(bound),
            terminals: whole.terminals.iter().map(terminal).collect(),
            unmet: whole.unmet.iter().map(|unmet| unmet.message.clone()).collect(),
            warnings: whole.warnings.clone(),
            digest: whole.digest.clone(),
            whole,
        }
    }
}

/// It has every field of the program's `--json`.
impl serde::Serialize for Answer {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.whole.serialize(serializer)
    }
}
