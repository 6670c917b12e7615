//! A limit that a design does not meet: for whom, whether any design could, and what would mend it.

use catchment_core::{Limit, Proof, Shortfall, Stop};
use serde::Serialize;

use super::TerminalRow;
use super::names::customer_name;
use crate::problem::Method;
use crate::run::Run;
use crate::wording::{
    counted, decimals_for, distance, figure, printable, share, some_of, with_unit,
};

#[derive(Clone, Debug, Serialize)]
pub struct Unmet {
    pub limit: Limit,
    /// It is proved that no design meets it. Otherwise the search found none.
    pub impossible: bool,
    /// The demand beyond the distance, or above the capacity.
    pub demand: f64,
    /// The greatest distance, or the greatest throughput.
    pub worst: f64,
    /// Those beyond the distance, or larger than the capacity: worst first, counted from 0.
    pub customers: Vec<u32>,
    /// Three lines: the verdict, who is affected, and the mend.
    pub message: String,
}

/// A shortfall, and what explains it.
struct Case<'c> {
    run: &'c Run,
    shortfall: Shortfall,
    /// The distance or the capacity that was asked for.
    asked: f64,
    /// The customers at fault, worst first, each with its distance or its demand.
    customers: Vec<(u32, f64)>,
}

impl Unmet {
    pub(super) fn new(run: &Run, shortfall: Shortfall, terminals: &[TerminalRow]) -> Self {
        let case = Case::new(run, shortfall);
        let affected = if case.is_distance() { case.too_far() } else { case.too_full(terminals) };
        Self {
            limit: shortfall.limit,
            impossible: shortfall.proof.is_some(),
            demand: shortfall.demand,
            worst: shortfall.worst,
            customers: case.customers.iter().map(|&(customer, _)| customer).collect(),
            message: format!("{}\n{affected}\nTo mend it, {}.", case.verdict(), case.mends()),
        }
    }
}

impl<'c> Case<'c> {
    fn new(run: &'c Run, shortfall: Shortfall) -> Self {
        let (problem, limits) = (&run.prepared().problem, run.prepared().limits());
        let is_distance = shortfall.limit == Limit::MaxDistance;
        let asked = if is_distance { problem.design.max_distance } else { problem.design.capacity };
        let (asked, mut customers) = (asked.unwrap_or_default(), Vec::new());
        run.solver().deliveries(|delivery| {
            let (at_fault, size) = if is_distance {
                (delivery.demand > 0.0 && limits.is_beyond(delivery.distance), delivery.distance)
            } else {
                (delivery.demand > asked, delivery.demand)
            };
            customers.extend(delivery.customer.filter(|_| at_fault).map(|index| (index, size)));
        });
        customers.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        Self { run, shortfall, asked, customers }
    }

    fn is_distance(&self) -> bool {
        self.shortfall.limit == Limit::MaxDistance
    }

    fn key(&self) -> &'static str {
        if self.is_distance() { "max_distance" } else { "capacity" }
    }

    fn unit(&self) -> Option<&str> {
        self.run.prepared().problem.coordinates.unit_name().filter(|_| self.is_distance())
    }

    fn name(&self, customer: u32) -> String {
        let points = self.run.prepared().problem.points();
        points.map(|points| customer_name(points, customer)).unwrap_or_default()
    }

    /// The customers at fault, each with its distance or demand.
    fn culprits(&self) -> String {
        let show =
            |size| if self.is_distance() { distance(size, self.unit()) } else { figure(size) };
        let named =
            |&(customer, size): &(u32, f64)| format!("{} at {}", self.name(customer), show(size));
        some_of(self.customers.iter().map(named), self.customers.len())
    }

    fn was_edited(&self) -> bool {
        let stop = self.run.solver().progress().stop;
        stop.is_none_or(|stop| stop == Stop::Edited)
    }

    fn is_paper(&self) -> bool {
        self.run.keys().method == Some(Method::Paper)
    }

    fn verdict(&self) -> String {
        let part = self.run.prepared().problem.design.max_distance_share;
        let mut asked = format!("{} = {}", self.key(), with_unit(figure(self.asked), self.unit()));
        if self.is_distance() && part < 1.0 {
            asked += &format!(" for {}% of the demand", figure(100.0 * part));
        }
        match self.shortfall.proof {
            Some(Proof::NeedsTerminals(least)) => {
                format!(
                    "{asked} is impossible: it takes at least {}.",
                    counted(least as usize, "terminal")
                )
            }
            Some(Proof::OutOfReach(customer)) if self.is_all_existing() => format!(
                "{asked} is impossible: no existing terminal is that near to {}, and no other may open.",
                self.name(customer)
            ),
            Some(Proof::OutOfReach(customer)) => format!(
                "{asked} is impossible: no terminal may stand that near to {}.",
                self.name(customer)
            ),
            Some(Proof::CustomerTooLarge(_)) => format!(
                "{asked} is impossible: a customer is served by one terminal, and more is needed by {}.",
                self.culprits()
            ),
            Some(_) => format!("{asked} is impossible."),
            None if self.was_edited() => format!("{asked} is not met by this design as it stands."),
            None if self.is_paper() => {
                format!("{asked} is not met: the paper's method knows no limits.")
            }
            None => {
                format!("{asked} is not met: none found, though a design that meets it may exist.")
            }
        }
    }

    fn beyond_share(&self) -> f64 {
        self.shortfall.demand / self.run.solver().estimate().demand
    }

    fn too_far(&self) -> String {
        let beyond = format!("{} of the demand lies beyond it", share(self.beyond_share()));
        match self.customers.len() {
            0 => format!("{beyond}, as far as {}.", distance(self.shortfall.worst, self.unit())),
            count => format!("{beyond}, at {}: {}.", counted(count, "customer"), self.culprits()),
        }
    }

    fn too_full(&self, terminals: &[TerminalRow]) -> String {
        let mut full: Vec<_> =
            terminals.iter().filter(|row| row.service.demand > self.asked).collect();
        full.sort_by(|a, b| b.service.demand.total_cmp(&a.service.demand));
        let loaded = |row: &&TerminalRow| {
            format!("{} with {}", printable(&row.name), figure(row.service.demand))
        };
        format!(
            "It is passed at {}: {}.",
            counted(full.len(), "terminal"),
            some_of(full.iter().map(loaded), full.len())
        )
    }

    fn mends(&self) -> String {
        let problem = &self.run.prepared().problem;
        let mut mends = match self.shortfall.proof {
            Some(Proof::NeedsTerminals(least)) => {
                vec![self.more_terminals(&format!("{least} or more"))]
            }
            Some(Proof::CustomerTooLarge(_)) => {
                vec!["split such a customer into several rows".into()]
            }
            Some(_) if self.is_all_existing() => vec![self.more_terminals("more")],
            Some(_) if !problem.design.candidates.is_empty() => {
                vec!["add a candidate near it".into()]
            }

            Some(_) => vec!["widen the region or shrink an exclusion zone near it".into()],
            None if self.is_paper() => vec!["use --method refined".into()],
            None if self.was_edited() => vec!["refine the design".into()],
            None => vec![self.more_terminals("more"), "search longer with --effort 4".into()],
        };
        mends.push(match (self.shortfall.proof, self.customers.first()) {
            (Some(Proof::CustomerTooLarge(_)), Some(&(_, largest))) => {
                format!("raise capacity to {} or more", rounded(largest, libm::ceil))
            }
            _ => format!("raise {} to {}", self.key(), rounded(self.enough(), libm::ceil)),
        });
        if self.is_distance() && self.beyond_share() < 0.5 {
            let within = rounded(1.0 - self.beyond_share(), libm::floor);
            mends.push(format!("set max_distance_share = {within}"));
        }
        mends.join(", or ")
    }

    /// The least limit that this design meets.
    fn enough(&self) -> f64 {
        let part = self.run.prepared().problem.design.max_distance_share;
        if !self.is_distance() || part == 1.0 {
            return self.shortfall.worst;
        }
        let mut beyond = Vec::new();
        self.run.solver().deliveries(|delivery| {
            beyond.extend(
                (delivery.distance > self.asked).then_some((delivery.distance, delivery.demand)),
            );
        });
        beyond.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut spare = (1.0 - part) * self.run.solver().estimate().demand;
        let first_needed = beyond.into_iter().find(|&(_, demand)| {
            spare -= demand;
            spare < 0.0
        });
        first_needed.map_or(self.shortfall.worst, |(distance, _)| distance)
    }

    fn is_all_existing(&self) -> bool {
        let design = &self.run.prepared().problem.design;
        design
            .terminals
            .or(design.max_terminals)
            .is_some_and(|most| design.existing.len() >= most as usize)
    }

    fn more_terminals(&self, how_many: &str) -> String {
        let design = &self.run.prepared().problem.design;
        match design.candidates.len() {
            0 if design.terminals.or(design.max_terminals).is_some() => {
                format!("allow {how_many} terminals")
            }
            0 => format!("ask for {how_many} terminals"),
            _ => format!("allow {how_many} terminals, with candidates for them"),
        }
    }
}

/// `value` to four digits, as it is typed in a problem file, and rounded so that it still holds.
fn rounded(value: f64, round: fn(f64) -> f64) -> String {
    let scale = libm::exp10(decimals_for(value, 4) as f64);
    (round(value * scale) / scale).to_string()
}
