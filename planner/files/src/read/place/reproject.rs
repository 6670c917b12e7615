//! Converts a file from one known coordinate system into another.

use catchment_geo::Position;
use catchment_geo::crs::Crs;
use catchment_geo::polygon::edges;

use super::layer::Layer;
use crate::read::crs::declared::off_the_map;
use crate::read::crs::degrees::all_fit;
use crate::read::crs::system::System;
use crate::read::error::Result;
use crate::read::limits;
use crate::read::notes::Notes;
use crate::read::options::CoordinateKind;
use crate::read::table::Content;

/// An edge is straight only in its own system, so it is cut into pieces of at most this share of
/// the file's extent. Across a country, a piece then strays by a few metres.
const PIECE: f64 = 1.0 / 128.0;

/// From one system to another. `None` stands for longitude and latitude.
pub(crate) struct Conversion<'a>(Option<&'a Crs>, Option<&'a Crs>);

impl<'a> Conversion<'a> {
    /// The conversion, if both systems have a known place on the globe.
    pub fn between(from: &'a System, to: &'a System) -> Option<Self> {
        let known = |system: &'a System| match system {
            System::Degrees | System::LikelyDegrees => Some(None),
            _ => system.crs().filter(|crs| crs.definition().is_some()).map(Some),
        };
        Some(Self(known(from)?, known(to)?))
    }

    pub fn apply(&self, at: Position) -> Result<Position> {
        let off = |crs: &Crs| off_the_map(at, &crs.label);
        let globe = self.0.map_or(Ok(at), |crs| crs.to_lon_lat(at).ok_or_else(|| off(crs)))?;
        self.1.map_or(Ok(globe), |crs| crs.project(globe).ok_or_else(|| off(crs)))
    }

    /// Whether the two are one system under two names, as far as the place `at` shows.
    pub fn changes_nothing(&self, at: Position) -> bool {
        match *self {
            Self(None, None) => true,
            Self(Some(from), Some(to)) => {
                // Published shifts for one datum differ by metres, and a missing one by hundreds.
                let metres = if from.has_datum() && to.has_datum() { 10.0 } else { 500.0 };
                let near = |moved: Position| {
                    (0..2).all(|axis| (moved[axis] - at[axis]).abs() * to.unit < metres)
                };
                from == to || self.apply(at).is_ok_and(near)
            }
            _ => false,
        }
    }
}

/// Puts all `layers` whose systems are known into one: that of the first, unless the user says
/// that it is degrees, or some x and y without a system can only be in a projected one.
pub(crate) fn unify(
    mut layers: Vec<&mut Layer>,
    kind: Option<CoordinateKind>,
    notes: &mut Notes,
) -> Result<()> {
    let is_large =
        |layer: &&mut Layer| layer.system == System::Plain && !layer.bounds().is_none_or(all_fit);
    let needs_plane = layers.iter().any(is_large);
    let leads = |layer: &&&mut Layer| {
        Conversion::between(&layer.system, &layer.system)
            .is_some_and(|own| own.0.is_some() || !needs_plane)
    };
    let (target, owner) = match (kind, layers.iter().find(leads)) {
        (Some(CoordinateKind::Geographic), _) => {
            (System::Degrees, "--coordinates geographic".into())
        }
        (None, Some(lead)) => (lead.system.clone(), lead.file.clone()),
        _ => return Ok(()),
    };
    layers.iter_mut().try_for_each(|layer| into(layer, &target, &owner, notes))
}

/// Puts `layer` into the system `target`, which is that of `owner`, if both are known.
pub(crate) fn into(
    layer: &mut Layer,
    target: &System,
    owner: &str,
    notes: &mut Notes,
) -> Result<()> {
    let source = layer.system.clone();
    let Some(conversion) = Conversion::between(&source, target) else { return Ok(()) };
    if layer.positions().next().is_none_or(|at| conversion.changes_nothing(at)) {
        if target.crs().is_some() {
            layer.system = target.clone();
        }
        return Ok(());
    }
    map(layer, |at| conversion.apply(at), true)?;
    notes.file = layer.file.clone();
    notes.say(format!("converted from {} to {}, to match {owner}", source.label(), target.label()));
    layer.system = if target.crs().is_some() { target.clone() } else { System::Degrees };
    Ok(())
}

/// Moves every place of `layer`. `bends` is whether straight lines may become curves.
pub(crate) fn map(
    layer: &mut Layer,
    mapping: impl Fn(Position) -> Result<Position>,
    bends: bool,
) -> Result<()> {
    let piece = PIECE * layer.bounds().map_or(0.0, |bounds| bounds.extent());
    let convert = |at: &mut Position| mapping(*at).map(|moved| *at = moved);
    let converted = match &mut layer.content {
        Content::Points { points, .. } => points.positions.iter_mut().try_for_each(convert),
        Content::Shapes { shapes, .. } => {
            let mut vertices = 0;
            shapes.iter_mut().try_for_each(|shape| {
                for ring in shape.polygons.iter_mut().flatten().filter(|_| bends) {
                    *ring = in_pieces(ring, piece, &mut vertices)?;
                }
                shape.positions_mut().try_for_each(convert)
            })
        }
    };
    converted.map_err(|error| error.in_file(&layer.file))
}

fn in_pieces(ring: &[Position], piece: f64, vertices: &mut usize) -> Result<Vec<Position>> {
    let mut cut = Vec::with_capacity(ring.len());
    for (a, b) in edges(ring) {
        let count =
            (libm::ceil((b[0] - a[0]).abs().max((b[1] - a[1]).abs()) / piece) as u32).clamp(1, 128);
        *vertices += count as usize;
        limits::VERTICES.check(*vertices)?;
        let along = |step| {
            [0, 1].map(|axis| a[axis] + f64::from(step) / f64::from(count) * (b[axis] - a[axis]))
        };
        cut.extend((0..count).map(along));
    }
    Ok(cut)
}
