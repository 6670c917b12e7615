//! How a call went.

use core::ffi::{CStr, c_char};

use catchment_core::{EditError, Error};

/// How a call went. Every failure is negative.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CatchmentStatus {
    /// It is done.
    Ok = 0,
    /// The step is taken, and the run goes on.
    Running = 1,
    /// A pointer is null.
    Null = -1,
    /// A pointer is not aligned.
    Misaligned = -2,
    /// A buffer is too short.
    Short = -3,
    /// A struct's `size` is not set, or it uses a field that this release does not know.
    Size = -4,
    /// The solver was not created, or its memory has moved.
    NoSolver = -5,
    /// A value is out of range.
    Invalid = -6,
    /// No terminal has that index.
    NoSuchTerminal = -7,
    /// The region has no area.
    EmptyRegion = -8,
    /// The density is negative or not finite somewhere in the region.
    Density = -9,
    /// The influence area is not a positive number somewhere in the region.
    InfluenceArea = -10,
    /// The total demand is zero.
    NoDemand = -11,
    /// There is an inbound cost, but no depot.
    NoDepot = -12,
    /// A cost is not finite.
    Cost = -13,
    /// Every further terminal lowers the cost, so no number of them is best.
    Unbounded = -14,
    /// The problem asks for more terminals than a design can hold.
    TooManyTerminals = -15,
    /// The exclusion zones leave nowhere to stand.
    NoRoom = -16,
    /// There are more terminals than sites.
    TooFewSites = -17,
    /// The design does not meet `max_distance`.
    OverDistance = -18,
    /// The design does not meet `capacity`.
    OverCapacity = -19,
    /// The solver has not finished starting: go on with `catchment_step`.
    Starting = -20,
    /// An existing terminal stays open where it is.
    Existing = -21,
    /// The last terminal cannot be removed.
    LastTerminal = -22,
    /// There is no room for another terminal: see `spare_terminals`.
    Full = -23,
}

pub(crate) type Outcome<T = ()> = Result<T, CatchmentStatus>;

/// Runs the body of a call.
pub(crate) fn status(call: impl FnOnce() -> Outcome) -> CatchmentStatus {
    call().err().unwrap_or(CatchmentStatus::Ok)
}

/// Runs the body of a step, which says whether it was the last.
pub(crate) fn running(step: impl FnOnce() -> Outcome<bool>) -> CatchmentStatus {
    match step() {
        Ok(false) => CatchmentStatus::Running,
        Ok(true) => CatchmentStatus::Ok,
        Err(failure) => failure,
    }
}

impl From<Error> for CatchmentStatus {
    fn from(error: Error) -> Self {
        match error {
            Error::Storage { .. } => Self::Short,
            Error::EmptyRegion => Self::EmptyRegion,
            Error::Density { .. } => Self::Density,
            Error::InfluenceArea { .. } => Self::InfluenceArea,
            Error::NoDemand => Self::NoDemand,
            Error::NoDepot => Self::NoDepot,
            Error::Cost => Self::Cost,
            Error::Unbounded => Self::Unbounded,
            Error::TooManyTerminals => Self::TooManyTerminals,
            Error::NoRoom => Self::NoRoom,
            Error::TooFewSites { .. } => Self::TooFewSites,
            _ => Self::Invalid,
        }
    }
}

impl From<EditError> for CatchmentStatus {
    fn from(error: EditError) -> Self {
        match error {
            EditError::NoSuchTerminal => Self::NoSuchTerminal,
            EditError::Existing => Self::Existing,
            EditError::LastTerminal => Self::LastTerminal,
            EditError::Full => Self::Full,
            _ => Self::Invalid,
        }
    }
}

/// The texts of the statuses, from the highest down.
const TEXTS: [&CStr; 2 + (CatchmentStatus::Full as i32).unsigned_abs() as usize] = [
    c"running",
    c"ok",
    c"a pointer is null",
    c"a pointer is not aligned",
    c"a buffer is too short",
    c"a struct's size is not set, or it uses a field of a later release",
    c"the solver was not created, or its memory has moved",
    c"a value is out of range",
    c"there is no such terminal",
    c"the region has no area",
    c"the density is negative or not finite",
    c"the influence area is not a positive number",
    c"there is no demand",
    c"there is an inbound cost, but no depot",
    c"the cost is not a finite number",
    c"every further terminal lowers the cost",
    c"the problem asks for too many terminals",
    c"the exclusion zones leave nowhere to stand",
    c"there are more terminals than sites",
    c"demand lies beyond max_distance",
    c"a terminal is over its capacity",
    c"the solver has not finished starting",
    c"an existing terminal stays where it is",
    c"the last terminal cannot be removed",
    c"there is no room for another terminal",
];

/// A status in words. The text is never null, and lasts for good.
#[unsafe(no_mangle)]
pub extern "C" fn catchment_status_text(status: i32) -> *const c_char {
    let index = usize::try_from(1 - i64::from(status)).ok();
    index.and_then(|index| TEXTS.get(index)).unwrap_or(&c"unknown status").as_ptr()
}
