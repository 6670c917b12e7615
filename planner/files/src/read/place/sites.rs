//! From a layer to a list of sites or depots, each with its own terms.

use catchment_geo::Position;
use catchment_geo::polygon::vertices;
use catchment_study::problem::{NamedPlace, Names};

use super::layer::Layer;
use super::outline::on_globe;
use super::spread;
use crate::read::error::Result;
use crate::read::notes::Notes;
use crate::read::options::Decimal;
use crate::read::rows::SourceRows;
use crate::read::shape::Shape;
use crate::read::table::{Content, terms};

#[derive(Default)]
pub(crate) struct Sites {
    pub file: String,
    pub places: Vec<NamedPlace>,
    pub names: Names,
    /// One for each place.
    pub rows: Option<SourceRows>,
    /// They have no coordinates.
    pub unplaced: bool,
}

impl Sites {
    /// Each point of `layer`, and a place in the middle of each feature that is a polygon.
    pub fn of(layer: Option<Layer>, geographic: bool) -> Self {
        let Some(Layer { file, content, .. }) = layer else { return Self::default() };
        let (positions, names, mut rows): (Vec<(usize, Position)>, _, _) = match content {
            Content::Points { points, rows } => {
                (points.positions.into_iter().enumerate().collect(), points.names, rows)
            }
            Content::Shapes { shapes, names, rows, .. } => {
                let of_shape = |(row, Shape { points, polygons, .. })| {
                    let corner = vertices(&polygons).next();
                    let middle = spread::inner_point(polygons, geographic).or(corner);
                    points.into_iter().chain(middle).map(move |at| (row, at))
                };
                (shapes.into_iter().enumerate().flat_map(of_shape).collect(), names, rows)
            }
        };
        let unplaced = positions.is_empty() && rows.as_ref().is_some_and(|rows| !rows.is_empty());
        let positions = match &rows {
            Some(rows) if unplaced => (0..rows.len()).map(|row| (row, [0.0; 2])).collect(),
            _ => positions,
        };
        rows.iter_mut().for_each(|rows| rows.pick(positions.iter().map(|&(row, _)| row)));
        let place = |&(row, at): &(usize, Position)| {
            NamedPlace::new(
                if geographic { on_globe(at) } else { at },
                names.get(row).map(str::to_owned),
            )
        };
        let places: Vec<NamedPlace> = positions.iter().map(place).collect();
        let names = places.iter().map(|place| place.name.as_deref().unwrap_or_default()).collect();
        Self { file, places, names, rows, unplaced }
    }

    /// Reads each site's own terms from its row. The mark of `--decimal` is `flagged` for the
    /// demand, and is tried here only if the terms cannot be read without it.
    pub fn with_terms(
        mut self,
        decimal: Option<Decimal>,
        flagged: Option<Decimal>,
        notes: &mut Notes,
    ) -> Result<Self> {
        if let Some(rows) = &self.rows {
            notes.file = self.file.clone();
            let terms = terms::of_sites(rows, decimal, notes)
                .or_else(|_| terms::of_sites(rows, decimal.or(flagged), notes))
                .map_err(|it| it.in_file(&self.file))?;
            self.places.iter_mut().zip(terms).for_each(|(place, terms)| place.terms = terms);
        }
        Ok(self)
    }

    /// Reads each depot's share from its row.
    pub fn with_shares(mut self, decimal: Option<Decimal>, notes: &mut Notes) -> Result<Self> {
        if let Some(rows) = &self.rows {
            notes.file = self.file.clone();
            terms::share_out(&mut self.places, rows, decimal, notes)
                .map_err(|it| it.in_file(&self.file))?;
        }
        Ok(self)
    }
}
