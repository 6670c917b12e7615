//! Why a command did not succeed, and its exit status.

use std::process::ExitCode;

use catchment_files::atomic::WriteError;
use catchment_files::read::InputError;
use catchment_study::error::EngineError;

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

impl From<EngineError> for Failure {
    fn from(error: EngineError) -> Self {
        Self::Refused(error.to_string())
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Self::Failed(error.to_string())
    }
}

impl Failure {
    pub fn status(&self) -> ExitCode {
        ExitCode::from(match self {
            Self::Failed(_) => 1,
            Self::Refused(_) => 2,
            Self::Unmet(_) => 3,
        })
    }
}
