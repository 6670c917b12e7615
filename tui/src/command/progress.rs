//! A line of progress on a terminal, and nothing in a pipe.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use catchment_files::open::{Opened, Options};
use catchment_files::read::{self, InputError};
use catchment_study::engine::Stage;
use catchment_study::run::Run;
use catchment_study::wording::{counted, significant};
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

    /// Names the part of a longer job that the next messages are about.
    pub fn part(&self, name: &str) {
        self.0.set_prefix(format!("{name}: "));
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
        self.0.suspend(|| {
            opened.understood.iter().for_each(|line| console::note("read", line));
            opened.warnings.iter().for_each(|line| console::warn(line));
        });
        self.say("Estimating");
    }

    pub fn show(&self, run: &Run) {
        if self.0.is_hidden() {
            return;
        }
        let (now, figures) = (run.status(), run.figures());
        if let Some(share) = run.bound_progress() {
            let so_far = figures.bound.map(|it| format!(", {} so far", significant(it.value, 7)));
            let so_far = so_far.unwrap_or_default();
            return self.0.set_message(format!("Proving a bound: {:.0}%{so_far}", 100.0 * share));
        }
        self.0.set_message(match (now.stage, figures.disks, figures.bound) {
            (Stage::Disks, Some(disks), _) => format!(
                "Moving {}: iteration {}, k = {}",
                counted(disks.count as usize, "disk"),
                disks.iterations,
                significant(disks.k, 3),
            ),
            (Stage::Refine, ..) => format!("Refining: {:.0}%", 100.0 * now.refined),
            (Stage::Choose, _, None) => "Choosing among sites".into(),
            (Stage::Choose, _, Some(bound)) => {
                format!("Choosing among sites: the bound is {}", significant(bound.value, 7))
            }
            _ => "Pricing".into(),
        });
    }

    /// Shows `run`, and says whether to go on: not once Ctrl-C has been pressed during a proof.
    pub fn go_on(&self, run: &Run) -> bool {
        self.show(run);
        !self.1.poll(run.bound_progress().is_some())
    }

    /// Steps `run` to its end, and through any proof of a bound.
    pub fn finish(&self, run: &mut Run) {
        run.finish(|run| self.show(run));
        run.prove(&mut |run| self.go_on(run));
        self.say("Pricing");
    }
}
