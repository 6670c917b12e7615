//! Why a problem cannot be solved, and why a design cannot be changed as asked.

use catchment_core::{EditError, MAX_TERMINALS};

use crate::problem::ProblemError;
use crate::wording::significant;

/// Why a problem cannot be solved. Each names the key at fault, and the caller names the file.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum EngineError {
    #[error(transparent)]
    Problem(#[from] ProblemError),
    #[error("region has no area; give an outline that encloses some")]
    EmptyRegion,
    #[error(
        "demand.density is negative or not finite at ({0}, {1}); give a formula that is 0 or more \
         throughout the region"
    )]
    Density(f32, f32),
    #[error(
        "design.influence_area is not above 0 at ({0}, {1}); give a formula that is positive \
         throughout the region"
    )]
    InfluenceArea(f32, f32),
    #[error("demand adds up to 0; give a weight or a density above 0 somewhere")]
    NoDemand,
    #[error("cost has an inbound term, but there is no depot; add a [[depots]] table")]
    NoDepot,
    #[error("cost is too large to add up; give the costs or the demand in a larger unit")]
    CostOverflow,
    #[error(
        "every further terminal makes the design better, so no number of terminals is best; set \
         design.terminals, cost.terminal, design.max_terminals or design.max_distance"
    )]
    Unbounded,
    #[error(
        "the problem asks for more than {MAX_TERMINALS} terminals; check the units of the costs \
         and the limits, or set design.terminals or design.max_terminals"
    )]
    TooManyTerminals,
    #[error(
        "{limit} would take about {} terminals; check that it is in the same unit as the data, or \
         set design.max_terminals",
        significant(*count, 2)
    )]
    ImpliedCount { limit: String, count: f64 },
    #[error("region.exclude leaves nowhere for a terminal to stand; shrink the zones")]
    NoRoom,
    #[error(
        "design.candidates leaves {0} sites in the region and outside its exclusion zones, which \
         is fewer than the terminals asked for; add candidates, or ask for fewer terminals"
    )]
    TooFewSites(u32),
    #[error(
        "travel.roads has no junction where a terminal may stand: in the region, outside its \
         exclusion zones, and with a route from the depots"
    )]
    NoRoad,
    #[error("travel.roads has room for only {0} terminals, one to a junction; ask for fewer")]
    TooFewJunctions(u32),
    #[error(
        "design.existing and design.open keep {existing} terminals open, which count towards the \
         {most} asked for; ask for {existing} or more, or raise design.max_moves"
    )]
    TooManyExisting { existing: u32, most: u32 },
    #[error("solver.method is the paper's, which cannot honour this `{0}`; use the refined method")]
    PaperMethod(&'static str),
    #[error("the search was interrupted")]
    Interrupted,
    #[error("its stored design does not fit its problem")]
    SolutionMismatch,
    #[error("has no site {0}, where the other design has a terminal")]
    UnknownSite(String),
    #[error(transparent)]
    Core(catchment_core::Error),
    #[error(
        "this network has {} pairs of a source and a target over all periods, and the most is {}; \
         group the customers, list fewer sites, or set design.max_distance",
        significant(*.0 as f64, 2), significant(*.1 as f64, 2)
    )]
    TooManyLanes(u64, u64),
    #[error("{0}")]
    NoRoutes(String),
    #[error("{0} is for listed sites; give design.candidates")]
    NeedsCandidates(&'static str),

    #[error(transparent)]
    Search(#[from] catchment_select::Error),
}

/// Why an action is refused. The run is left as it was.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ActionError {
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error("this problem is solved without disks")]
    NoDisks,
    #[error("the sites have no coordinates; change the number of terminals instead")]
    NoCoordinates,
    #[error(transparent)]
    Engine(#[from] EngineError),
}
