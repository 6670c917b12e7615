//! What any job has found, as the commands and Python tell it.

use std::path::Path;

use catchment_study::problem::Problem;
use serde::{Serialize, Serializer};

use super::compare::Compared;
use super::design::Design;
use super::score::Scored;
use super::sweep::Swept;
use crate::atomic::WriteError;
use crate::folder::Written;
use crate::open::Opened;
use crate::write::text;

#[allow(clippy::large_enum_variant, reason = "there is one of it")]
pub enum Found {
    Design(Design),
    Swept(Swept),
    Scored(Box<Scored>),
    Compared(Box<Compared>),
}

impl Found {
    /// Part 0 is its design, its best or today's, and 1 is a redesign. Each scenario has its own number.
    pub fn design(&mut self, part: u8) -> &mut Design {
        match self {
            Self::Design(design) | Self::Swept(Swept { best: design, .. }) => design,
            Self::Scored(scored) => match part {
                0 => &mut scored.today,
                _ => &mut scored.redesign,
            },
            Self::Compared(compared) => {
                let last = compared.designs.len() - 1;
                &mut compared.designs[last.min(part.into())]
            }
        }
    }

    /// The same, with the input that it is of. That is the job's, unless it is a scenario.
    pub fn part<'f>(&'f mut self, part: u8, opened: &'f Opened) -> (&'f mut Design, &'f Opened) {
        match self {
            Self::Compared(compared) => {
                let at = (compared.designs.len() - 1).min(part.into());
                (&mut compared.designs[at], &compared.inputs[at].opened)
            }
            other => (other.design(part), opened),
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        match self {
            Self::Design(design) => design.answer.warnings.clone(),
            Self::Swept(it) => [&it.best.answer.warnings, it.cut_short.as_slice()].concat(),
            Self::Scored(scored) => scored.warnings(),
            Self::Compared(compared) => compared.warnings(),
        }
    }

    /// Why its first design does not meet its limits. Those of scenarios are among the warnings.
    pub fn unmet(&self) -> Option<String> {
        let design = match self {
            Self::Design(design) | Self::Swept(Swept { best: design, .. }) => design,
            Self::Scored(scored) => &scored.today,
            Self::Compared(_) => return None,
        };
        let messages: Vec<&str> = design.answer.unmet.iter().map(|it| &*it.message).collect();
        (!messages.is_empty()).then(|| messages.join("\n"))
    }

    /// With `details`, one design also shows its estimate and its disks.
    pub fn text(&self, problem: &Problem, details: bool) -> String {
        match self {
            Self::Design(design) => text::design(&design.answer, problem, details),
            Self::Swept(swept) => text::sweep(&swept.sweep, &swept.answers, problem),
            Self::Scored(scored) => text::comparison(&scored.comparison, problem),
            Self::Compared(compared) => text::scenarios(&compared.scenarios, problem),
        }
    }

    /// Writes the files of `--out`.
    pub fn write(&mut self, folder: &Path, opened: &Opened) -> Result<Written, WriteError> {
        match self {
            Self::Design(design) => design.write(folder, opened),
            Self::Swept(swept) => swept.write(folder, opened),
            Self::Scored(scored) => scored.write(folder, opened),
            Self::Compared(compared) => compared.write(folder),
        }
    }
}

/// What `--json` prints.
impl Serialize for Found {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Design(design) => design.answer.serialize(out),
            Self::Swept(swept) => swept.json().serialize(out),
            Self::Scored(scored) => scored.comparison.serialize(out),
            Self::Compared(compared) => compared.scenarios.serialize(out),
        }
    }
}
