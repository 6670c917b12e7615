//! The flags that every command on a problem shares, and opening its input.

use std::path::Path;

use clap::Args;

use super::Failure;
use crate::input::{self, Loaded, Overrides};
use crate::problem::Method;

#[derive(Args, Clone, Debug, Default)]
pub(crate) struct Shared {
    /// The seed of every random choice [default: 1]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Which stages run [default: refined]
    #[arg(long)]
    pub method: Option<Method>,
    /// The work that refinement may do, as a multiple of the default
    #[arg(long, value_name = "TIMES", allow_negative_numbers = true)]
    pub effort: Option<f64>,
    #[command(flatten)]
    pub overrides: Overrides,
}

impl Shared {
    /// Reads `input`, with these flags and `terminals` in place of its own keys.
    pub fn load(&self, input: &Path, terminals: Option<u32>) -> Result<Loaded, Failure> {
        let mut loaded = input::load(input, &Overrides { terminals, ..self.overrides.clone() })?;
        let keys = &mut loaded.solver;
        (keys.seed, keys.method) = (self.seed.or(keys.seed), self.method.or(keys.method));
        keys.effort = self.effort.or(keys.effort);
        keys.validate().map_err(input::InputError::from)?;
        Ok(loaded)
    }
}
