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
    /// The only product and the only period that the map shows.
    pub product: Option<u32>,
    pub period: Option<u32>,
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
            product: None,
            period: None,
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

    /// Whether a terminal is open in the period that is shown.
    pub fn is_open(&self, terminal: usize) -> bool {
        let open = self.period.and_then(|it| self.snapshot.priced.movements.open.get(it as usize));
        open.is_none_or(|open| open.contains(&(terminal as u32)))
    }

    /// Where terminals stood in the period before the one that is shown, or else in the design before.
    pub fn before(&self) -> impl Iterator<Item = Position> {
        let earlier = self
            .period
            .and_then(|it| self.snapshot.priced.movements.open.get(it.checked_sub(1)? as usize));
        let open = earlier
            .into_iter()
            .flatten()
            .filter_map(|&it| self.snapshot.terminals.get(it as usize));
        open.map(|it| it.at)
            .chain(self.snapshot.before.iter().copied().filter(move |_| earlier.is_none()))
    }

    pub fn is_new(&self, terminal: usize) -> bool {
        self.before().next().is_some()
            && self.before().all(|at| at != self.snapshot.terminals[terminal].at)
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
