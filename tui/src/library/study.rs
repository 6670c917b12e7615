//! An open problem, and what can be asked of it.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use catchment_files::job::{self, Observer};
use catchment_files::open::Opened;
use catchment_files::write::movements::name_of;
use catchment_study::analyses::parse_range;
use catchment_study::evaluation::PricedRoute;
use catchment_study::run::Run;
use catchment_study::threads::in_pool;

use super::answer::{Answer, Flow, Route, Shipment};
use super::options::Options;

/// Why there is no answer. It reads as the program's own message.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input cannot be read, or does not state a problem that can be solved.
    #[error("{0}")]
    Input(String),
    /// A file cannot be written.
    #[error("{0}")]
    Output(String),
}

fn input(error: impl ToString) -> Error {
    Error::Input(error.to_string())
}

struct Silent;

impl Observer for Silent {
    fn part(&self, _: &str) {}

    fn go_on(&self, _: &Run) -> bool {
        true
    }
}

/// A problem that has been read. Its searches run on rayon's pool of threads.
#[derive(Clone)]
pub struct Study {
    opened: Arc<Opened>,
    options: Options,
}

/// A design, with its flows and its files.
pub struct Design {
    answer: Answer,
    design: job::Design,
    opened: Arc<Opened>,
}

/// A design for each number of terminals.
#[non_exhaustive]
pub struct Sweep {
    /// By rising number of terminals.
    pub answers: Vec<Answer>,
    /// The best that meets the limits, or the last if none does.
    pub best: Design,
    /// Why it ended before the last number, if it did.
    pub cut_short: Option<String>,
}

/// Today's network beside a redesign.
#[non_exhaustive]
pub struct Comparison {
    /// Today's sites, with each customer served as well as they allow.
    pub today: Design,
    /// The best design found.
    pub redesign: Design,
    /// What the redesign saves per period.
    pub saving: f64,
}

impl Study {
    /// Opens a problem file, a file of customers, a saved run or a built-in example.
    pub fn open(path: impl AsRef<Path>, options: Options) -> Result<Self, Error> {
        Ok(Self { opened: Arc::new(options.0.open(path.as_ref()).map_err(input)?), options })
    }

    /// What was read, a line each: columns, units, rows and total demand.
    pub fn understood(&self) -> &[String] {
        &self.opened.understood
    }

    /// Designs a network. One that breaks a limit is no error: see [`Answer::unmet`].
    pub fn solve(&self) -> Result<Design, Error> {
        let design = in_pool(|| job::solve(&self.opened, &Silent)).map_err(input)?;
        Ok(Design::new(design, &self.opened))
    }

    /// Designs one for each of these numbers of terminals.
    pub fn sweep(&self, terminals: RangeInclusive<u32>) -> Result<Sweep, Error> {
        let (opened, terminals) =
            (Arc::new(self.afresh()), parse_range(&format!("{terminals:?}")).map_err(input)?);
        let swept = in_pool(|| job::sweep(&opened, Some(terminals), &Silent)).map_err(input)?;
        let job::Swept { answers, best, cut_short, .. } =
            swept.ok_or_else(|| input("no design was made"))?;
        let answers = answers.into_iter().map(Answer::new).collect();
        Ok(Sweep { answers, best: Design::new(best, &opened), cut_short })
    }

    /// Prices the network in a file of `sites`, and designs the problem anew.
    pub fn score(&self, sites: impl AsRef<Path>) -> Result<Comparison, Error> {
        let (mut opened, file) = (self.afresh(), sites.as_ref());
        let sites = opened.read_sites(file, &self.options.0).map_err(input)?;
        let scored = in_pool(|| job::score(&opened, sites, file, &Silent)).map_err(input)?;
        let (opened, saving) = (Arc::new(opened), scored.comparison.saving);
        let [today, redesign] = [scored.today, scored.redesign].map(|it| Design::new(it, &opened));
        Ok(Comparison { today, redesign, saving })
    }

    /// Prices the terminals of a design from another study under this one's demand and costs, without
    /// a search. Each stands on its own site here, and each customer goes to the cheapest.
    pub fn price(&self, design: &Design) -> Result<Design, Error> {
        let (opened, other) = (Arc::new(self.afresh()), &design.design.run);
        let solution = opened.prepared.adopt(other.prepared(), &other.solution().terminals);
        let run =
            solution.and_then(|solution| Run::holding(&opened.prepared, opened.keys, solution));
        let run = run.map_err(|error| input(opened.refuse(error)))?;
        Ok(Design::new(job::Design::of(run, &opened), &opened))
    }

    /// The problem without the design of a saved run.
    fn afresh(&self) -> Opened {
        let mut opened = Opened::clone(&self.opened);
        opened.start_afresh();
        opened
    }
}

impl Design {
    fn new(design: job::Design, opened: &Arc<Opened>) -> Self {
        Self { answer: Answer::new(design.answer.clone()), design, opened: Arc::clone(opened) }
    }

    /// Its figures.
    pub fn answer(&self) -> &Answer {
        &self.answer
    }

    /// Who serves whom. A density has no customers, and so has none.
    pub fn flows(&mut self) -> Vec<Flow> {
        let mut flows = Vec::new();
        self.design.run.evaluate().deliveries(|delivery| {
            flows.extend(delivery.customer.map(|customer| Flow {
                terminal: delivery.terminal as usize,
                customer: customer as usize,
                quantity: delivery.demand,
                distance: delivery.distance,
            }));
        });
        flows.sort_by_key(|flow| flow.customer);
        flows
    }

    /// Every movement of goods, on every leg.
    pub fn shipments(&mut self) -> Vec<Shipment> {
        let (job::Design { run, answer }, mut shipments) = (&mut self.design, Vec::new());
        let design = run.evaluate();
        let (problem, name) =
            (&design.prepared.problem, |node| name_of(&design, answer, node).into_owned());
        for (index, period) in design.flows().iter().flat_map(|it| &it.periods).enumerate() {
            shipments.extend(period.flows.iter().map(|flow| Shipment {
                leg: flow.leg.name(),
                from: flow.from.map(name),
                to: name(flow.to),
                product: problem.product_name(flow.product).map(str::to_owned),
                period: problem.period_name(index).map(str::to_owned),
                quantity: flow.quantity,
                cost: flow.cost,
            }));
        }
        shipments
    }

    /// There are some only in a problem with vehicles.
    pub fn routes(&mut self) -> Vec<Route> {
        let route = |route: &PricedRoute| Route {
            terminal: route.terminal as usize,
            trips: route.trips,
            customers: route.visits.iter().map(|visit| visit.customer as usize).collect(),
            load: route.load,
            distance: route.distance,
            minutes: route.minutes,
        };
        self.design.run.evaluate().routes().iter().map(route).collect()
    }

    /// Writes the files of `--out` into `folder`: a report, a map, tables and the saved run.
    pub fn write(&mut self, folder: impl Into<PathBuf>) -> Result<(), Error> {
        let written = self.design.write(&folder.into(), &self.opened);
        written.map(drop).map_err(|error| Error::Output(error.to_string()))
    }
}
