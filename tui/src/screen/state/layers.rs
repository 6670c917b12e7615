//! Which layers of the map are shown.

use catchment_study::solution::Rule;

use crate::screen::model::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Layer {
    Outline,
    Demand,
    Disks,
    Forces,
    Areas,
    Terminals,
    Labels,
    Depots,
    /// Candidates and exclusion zones.
    Sites,
}

impl Layer {
    /// In the order of their keys, from 1.
    pub const ALL: [(Self, &str); 9] = [
        (Self::Outline, "outline"),
        (Self::Demand, "demand"),
        (Self::Disks, "disks"),
        (Self::Forces, "forces"),
        (Self::Areas, "areas"),
        (Self::Terminals, "terminals"),
        (Self::Labels, "labels"),
        (Self::Depots, "depots"),
        (Self::Sites, "sites"),
    ];

    /// Left alone, the map shows what the stage is about.
    fn suits(self, snapshot: &Snapshot) -> bool {
        match self {
            Self::Disks => snapshot.rule == Rule::Radius,
            Self::Areas => !snapshot.in_disks(),
            _ => true,
        }
    }
}

/// The layers that the user has switched against the stage's choice.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layers([Option<bool>; Layer::ALL.len()]);

impl Layers {
    pub fn shows(self, layer: Layer, snapshot: &Snapshot) -> bool {
        self.0[layer as usize].unwrap_or(layer.suits(snapshot))
    }

    /// Returns whether the layer is shown now.
    pub fn switch(&mut self, layer: Layer, snapshot: &Snapshot) -> bool {
        let shown = !self.shows(layer, snapshot);
        self.0[layer as usize] = (shown != layer.suits(snapshot)).then_some(shown);
        shown
    }
}
