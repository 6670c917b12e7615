//! An open problem, and what the user has picked out in it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use catchment_geo::Position;
use catchment_study::engine::Marker;

use crate::screen::model::{Camera, Scene, Snapshot, Swept};

pub(crate) struct Shown {
    pub scene: Arc<Scene>,
    pub snapshot: Snapshot,
    /// The user has paused, and the worker is still in its last step.
    pausing: bool,
    pub camera: Camera,
    pub selected: Option<u32>,
    /// Where the selected terminal is being led. It stands at the nearest place where it may.
    pub led_to: Option<Position>,
    /// Where a terminal is about to be added.
    pub placing: Option<Position>,
    pub swept: Swept,
    pub sweep_range: Option<RangeInclusive<u32>>,
    /// The row of the sweep that the user has chosen.
    pub sweep_row: Option<usize>,
    /// What the user last saved the run as, and last wrote the results to.
    pub written: [Option<String>; 2],
}

impl Shown {
    pub fn new(scene: Arc<Scene>, snapshot: Snapshot) -> Self {
        Self {
            camera: Camera::fitting(scene.bounds),
            scene,
            snapshot,
            pausing: false,
            selected: None,
            led_to: None,
            placing: None,
            swept: Swept::default(),
            sweep_range: None,
            sweep_row: None,
            written: [None, None],
        }
    }

    pub fn terminal(&self) -> Option<(u32, &Marker)> {
        let index = self.selected?;
        Some((index, self.snapshot.terminals.get(index as usize)?))
    }

    pub fn select(&mut self, terminal: Option<u32>) {
        (self.selected, self.led_to) = (terminal, None);
    }

    /// Takes a new snapshot. The selection follows its terminal where refinement renumbers them.
    pub fn update(&mut self, snapshot: Snapshot) {
        let stepped = snapshot.status.steps != self.snapshot.status.steps;
        if stepped && self.scene.has_map && !snapshot.in_disks() && !self.snapshot.in_disks() {
            self.selected = self.terminal().and_then(|(_, terminal)| snapshot.nearest(terminal.at));
        }
        self.selected = self.selected.filter(|&index| (index as usize) < snapshot.terminals.len());
        self.pausing &= snapshot.running;
        self.snapshot = Snapshot { running: snapshot.running && !self.pausing, ..snapshot };
    }

    /// Shows a pause at once, without waiting for the worker to hear of it.
    pub fn run_or_pause(&mut self) {
        self.pausing = std::mem::take(&mut self.snapshot.running);
    }

    /// The row of the sweep that is marked: the user's choice, or else the best.
    pub fn sweep_choice(&self) -> usize {
        let rows = &self.swept.rows;
        let best = rows.iter().position(|row| Some(row.terminals) == self.swept.best);
        self.sweep_row.or(best).unwrap_or(0).min(rows.len().saturating_sub(1))
    }
}
