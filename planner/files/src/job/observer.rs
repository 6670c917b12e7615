//! How a job shows its progress, and is stopped.

use catchment_study::engine::Stage;
use catchment_study::run::Run;
use catchment_study::wording::{counted, significant};

pub trait Observer {
    /// Names the part of a longer job that the next steps belong to.
    fn part(&self, name: &str);

    /// Sees a run before each of its steps. If it says no, the run is left as it stands.
    fn go_on(&self, run: &Run) -> bool;
}

/// What `run` is doing, in a few words.
pub fn activity(run: &Run) -> String {
    let (now, figures) = (run.status(), run.figures());
    if let Some(share) = run.bound_progress() {
        let so_far = figures.bound.map(|it| format!(", {} so far", significant(it.value, 7)));
        return format!("Proving a bound: {:.0}%{}", 100.0 * share, so_far.unwrap_or_default());
    }
    match (now.stage, figures.disks, figures.bound) {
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
    }
}
