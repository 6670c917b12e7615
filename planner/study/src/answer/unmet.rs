//! A limit that a design does not meet: for whom, and whether any design could.

use serde::Serialize;

use super::remedies::{Case, Origin};
use super::rows::TerminalRow;
use crate::evaluation::Evaluation;
use crate::figures::{Figures, Limit, Proof, Shortfall, Stop};
use crate::problem::{Method, SolverKeys};
use crate::solution::Terminal;
use crate::wording::{counted, distance, figure, printable, share, some_of, with_unit};

#[derive(Clone, Debug, Serialize)]
pub struct Unmet {
    pub limit: Limit,
    /// It is proved that no design meets it. Otherwise the search found none.
    pub impossible: bool,
    /// The demand beyond the distance, above the capacity, short of the throughput, or not served.
    pub demand: f64,
    /// The greatest distance, or the throughput that is furthest from its limit.
    pub worst: f64,
    /// Those beyond the distance, larger than the capacity or not served: worst first, counted from 0.
    pub customers: Vec<u32>,
    /// Three lines: the verdict, who is affected, and the remedies.
    pub message: String,
}

impl Unmet {
    pub(super) fn new(
        design: &Evaluation<'_>,
        figures: &Figures,
        keys: &SolverKeys,
        shortfall: &Shortfall,
        terminals: &[TerminalRow],
    ) -> Self {
        let origin = match figures.stop {
            None | Some(Stop::Edited) => Origin::Edited,
            _ if keys.method == Some(Method::Paper) => Origin::Paper,
            _ => Origin::Search { effort: keys.effort() },
        };
        let found = figures.infeasibility.as_ref();
        let proof = shortfall.proof.as_ref().or(found.and_then(|found| found.proof.as_ref()));
        let customers = at_fault(design, shortfall.limit, proof);
        let case = Case { design, shortfall, proof, found, origin, customers };
        let (affected, remedies) = match (&shortfall.detail, shortfall.limit) {
            (Some(detail), _) => (format!("In this design, {detail}."), case.remedy_in_network()),
            (_, Limit::MaxDistance) => (case.too_far(), case.remedies()),
            (_, Limit::Service) => (case.not_served(), case.remedies()),
            _ => (case.wrong_throughput(terminals), case.remedies()),
        };
        let mut customers: Vec<u32> = match (&design.network, &shortfall.detail) {
            (Some(network), _) if shortfall.limit == Limit::Service => {
                network.unserved().map(|it| it.0).collect()
            }
            (_, Some(_)) => Vec::new(),
            _ => case.customers.iter().map(|&(customer, _)| customer).collect(),
        };
        customers.dedup();
        let Shortfall { limit, demand, worst, .. } = *shortfall;
        let message = format!("{}\n{affected}\nTo mend it, {remedies}.", case.verdict());
        Self { limit, impossible: proof.is_some(), demand, worst, customers, message }
    }
}

/// The customers at fault, worst first, each with its distance or its demand.
fn at_fault(design: &Evaluation<'_>, limit: Limit, proof: Option<&Proof>) -> Vec<(u32, f64)> {
    let (prepared, mut customers) = (design.prepared, Vec::new());
    let with_demand = |customer: u32| (customer, prepared.weights()[customer as usize]);
    let capacity = |terminal: u32| {
        prepared.terms_at(design.solution.terminals[terminal as usize].site).capacity
    };
    let too_large = matches!(proof, Some(Proof::CustomerTooLarge(_)));
    design.deliveries(|it| {
        let size = match limit {
            Limit::MaxDistance if it.demand > 0.0 => {
                prepared.problem.design.is_beyond(it.distance).then_some(it.distance)
            }
            Limit::Capacity if too_large => {
                (it.demand > capacity(it.terminal)).then_some(it.demand)
            }
            _ => None,
        };
        customers.extend(it.customer.zip(size));
    });
    if limit == Limit::Service {
        customers.extend(design.unserved().map(with_demand));
    }
    customers.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    customers
}

impl Case<'_> {
    fn unit(&self) -> Option<&str> {
        self.design.prepared.problem.unit_name().filter(|_| self.is_distance())
    }

    fn names(&self, customers: &[u32]) -> String {
        self.design.prepared.problem.customer_labels(customers)
    }

    /// The customers at fault, each with its distance or demand.
    fn culprits(&self) -> String {
        let show =
            |size| if self.is_distance() { distance(size, self.unit()) } else { figure(size) };
        let named = |&(it, size): &(u32, f64)| format!("{} at {}", self.names(&[it]), show(size));
        some_of(self.customers.iter().map(named), self.customers.len())
    }

    /// The limit, with its value unless sites have their own.
    fn asked(&self) -> String {
        let (design, limit) = (&self.design.prepared.problem.design, self.shortfall.limit);
        let terms = || design.sites().map(|site| site.terms);
        let value = match limit {
            Limit::MaxDistance => design.max_distance,
            Limit::Capacity if terms().all(|own| own.capacity.is_none()) => design.capacity,
            Limit::MinThroughput if terms().all(|own| own.min_throughput.is_none()) => {
                design.min_throughput
            }
            Limit::Service | Limit::ServiceLevel | Limit::Network | Limit::Routes => {
                return limit.name().into();
            }
            _ => None,
        };
        let Some(value) = value else { return format!("the sites' {}", limit.name()) };
        let mut asked = format!("{} = {}", limit.name(), with_unit(figure(value), self.unit()));
        if self.is_distance() && design.max_distance_share < 1.0 {
            asked += &format!(" for {}% of the demand", figure(100.0 * design.max_distance_share));
        }
        asked
    }

    fn verdict(&self) -> String {
        let asked = self.asked();
        let Some(proof) = self.proof else {
            return match self.origin {
                Origin::Edited => format!("{asked} is not met by this design as it stands."),
                Origin::Paper => format!("{asked} is not met: the paper's method knows no limits."),
                Origin::Search { .. } => format!(
                    "{asked} is not met: none found, though a design that meets it may exist."
                ),
            };
        };
        let why = match proof {
            Proof::NeedsTerminals(least) => {
                format!("it takes at least {}", counted(*least as usize, "terminal"))
            }
            Proof::OutOfReach(customers) if !self.is_distance() => {
                format!("no site is within reach of {}", self.names(customers))
            }
            Proof::OutOfReach(customers) if self.is_all_existing() => format!(
                "no existing terminal is that near to {}, and no other may open",
                self.names(customers)
            ),
            Proof::OutOfReach(customers) => {
                format!("no terminal may stand that near to {}", self.names(customers))
            }
            Proof::CustomerTooLarge(customers) => format!(
                "a customer is served by one terminal, and more is needed by {}",
                if self.shortfall.limit == Limit::Capacity && !self.customers.is_empty() {
                    self.culprits()
                } else {
                    self.names(customers)
                }
            ),
            Proof::TotalCapacity => "the largest sites that may open cannot hold the demand".into(),
            Proof::TotalThroughput => {
                "the terminals that must open cannot all get their least throughput".into()
            }
            Proof::Shortage(why) => printable(why),
            Proof::Exhausted => "no choice of these sites keeps all of the terms at once".into(),
        };
        format!("{asked} is impossible: {why}.")
    }

    fn too_far(&self) -> String {
        let beyond = format!("{} of the demand lies beyond it", share(self.share_at_fault()));
        match self.customers.len() {
            0 => format!("{beyond}, as far as {}.", distance(self.shortfall.worst, self.unit())),
            count => format!("{beyond}, at {}: {}.", counted(count, "customer"), self.culprits()),
        }
    }

    fn not_served(&self) -> String {
        let customers: Vec<u32> = self.customers.iter().map(|&(customer, _)| customer).collect();
        format!(
            "{} of the demand has no pair with an open terminal, at {}: {}.",
            share(self.share_at_fault()),
            counted(customers.len(), "customer"),
            self.names(&customers)
        )
    }

    fn wrong_throughput(&self, terminals: &[TerminalRow]) -> String {
        let over = self.shortfall.limit == Limit::Capacity;
        let breaks = |&(row, terminal): &(&TerminalRow, &Terminal)| {
            let (terms, demand) =
                (self.design.prepared.terms_at(terminal.site), row.service.demand);
            if over { demand > terms.capacity } else { demand < terms.min_throughput }
        };
        let rows = terminals.iter().zip(&self.design.solution.terminals).filter(breaks);
        let mut rows: Vec<_> = rows.map(|(row, _)| row).collect();
        rows.sort_by(|a, b| b.service.demand.total_cmp(&a.service.demand));
        let loaded = |row: &&TerminalRow| {
            format!("{} with {}", printable(&row.name), figure(row.service.demand))
        };
        format!(
            "It is {} at {}: {}.",
            if over { "exceeded" } else { "not reached" },
            counted(rows.len(), "terminal"),
            some_of(rows.iter().map(loaded), rows.len())
        )
    }
}
