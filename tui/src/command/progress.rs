//! A line of progress on a terminal, and nothing in a pipe.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use catchment_files::job::{self, Observer};
use catchment_files::open::{Opened, Options};
use catchment_files::read::{self, InputError};
use catchment_study::run::Run;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::console;
use super::interrupt::Interrupt;

const BAR_CELLS: usize = 30;

/// The line is cleared when this is dropped.
pub(super) struct Progress(ProgressBar, Interrupt);

impl Progress {
    pub fn new() -> Self {
        let bar = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {prefix}{wide_msg}");
            bar.set_style(style.unwrap_or_else(|_| bar.style()).tick_chars("-\\|/ "));
            bar.set_message("Reading");
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        Self(bar, Interrupt::new())
    }

    pub fn say(&self, doing: &'static str) {
        self.0.set_message(doing);
    }

    /// Shows a bar of the share that it is told.
    pub fn bar(&self, doing: &'static str) -> impl Fn(f64) + Send + Sync + use<> {
        let line = self.0.downgrade();
        move |share| {
            let filled = ((share * BAR_CELLS as f64) as usize).min(BAR_CELLS);
            let bar = "#".repeat(filled) + &"-".repeat(BAR_CELLS - filled);
            if let Some(line) = line.upgrade() {
                line.set_message(format!("{doing} [{bar}] {:.0}%", 100.0 * share));
            }
        }
    }

    /// Opens an input, with a bar while its roads are read.
    pub fn open(&self, mut options: Options, input: &Path) -> Result<Opened, InputError> {
        options.overrides.progress = read::Progress(Some(Arc::new(self.bar("Reading the roads"))));
        options.open(input)
    }

    pub fn warn(&self, warnings: &[String]) {
        self.0.suspend(|| warnings.iter().for_each(|line| console::warn(line)));
    }

    /// Says what was understood of the input, and what looked wrong.
    pub fn introduce(&self, opened: &Opened) {
        self.0.suspend(|| opened.understood.iter().for_each(|line| console::note("read", line)));
        self.warn(&opened.warnings);
        self.say("Estimating");
    }

    pub fn show(&self, run: &Run) {
        if !self.0.is_hidden() {
            self.0.set_message(job::activity(run));
        }
    }
}

impl Observer for Progress {
    fn part(&self, name: &str) {
        self.0.set_prefix(format!("{name}: "));
    }

    /// It says no once Ctrl-C has been pressed during a proof.
    fn go_on(&self, run: &Run) -> bool {
        self.show(run);
        !self.1.poll(run.bound_progress().is_some())
    }
}
