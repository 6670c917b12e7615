//! Why a command did not succeed, and its exit status.

use std::io::Write;
use std::process::ExitCode;

use crate::input::InputError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// A file could not be written, or a replay differs.
    #[error("{0}")]
    Failed(String),
    /// The input is refused.
    #[error("{0}")]
    Refused(String),
    /// The design breaks a constraint.
    #[error("{0}")]
    Unmet(String),
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::Refused(error.to_string())
    }
}

impl Failure {
    pub(super) fn report(self) -> ExitCode {
        // With standard error gone there is nobody left to tell.
        let _ = writeln!(std::io::stderr(), "error: {self}");
        ExitCode::from(match self {
            Self::Failed(_) => 1,
            Self::Refused(_) => 2,
            Self::Unmet(_) => 3,
        })
    }
}
