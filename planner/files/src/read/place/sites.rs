//! From a layer to a list of sites or depots, each with its own terms.

use catchment_geo::Position;
use catchment_geo::polygon::vertices;
use catchment_study::problem::{NamedPlace, Names, Orders};
use catchment_study::wording::{name_or_place, some_of};

use super::layer::Layer;
use super::outline::on_globe;
use super::{site_rows, spread};
use crate::read::error::Result;
use crate::read::notes::Notes;
use crate::read::options::Decimal;
use crate::read::rows::SourceRows;
use crate::read::shape::Shape;
use crate::read::table::Content;
use crate::read::table::terms::{self, TermReading};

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
        let names = names_of(&places);
        Self { file, places, names, rows, unplaced }
    }

    /// Reads each place's own terms, and makes one place of the rows that give it sizes or products.
    /// The mark of `--decimal` is `flagged` for the demand, and is tried here only if the terms cannot
    /// be read without it.
    pub fn with_terms(
        mut self,
        reading: TermReading<'_>,
        flagged: Option<Decimal>,
        orders: Option<&Orders>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let Some(rows) = &self.rows else { return Ok(self) };
        notes.file = self.file.clone();
        let read = terms::read(rows, reading, notes).or_else(|_| {
            terms::read(
                rows,
                TermReading { decimal: reading.decimal.or(flagged), ..reading },
                notes,
            )
        });
        let merged =
            read.and_then(|terms| site_rows::merge(&self.places, &terms, rows, orders, notes));
        let (firsts, places): (Vec<usize>, _) =
            merged.map_err(|it| it.in_file(&self.file))?.into_iter().unzip();
        self.places = places;
        self.names = names_of(&self.places);
        self.rows.iter_mut().for_each(|rows| rows.pick(firsts.iter().copied()));
        Ok(self)
    }
}

pub(crate) fn names_of(places: &[NamedPlace]) -> Names {
    places.iter().map(|place| place.name.as_deref().unwrap_or_default()).collect()
}

/// The first few of `places`, for a message.
pub(crate) fn some_places(places: &[&NamedPlace]) -> String {
    let names = places.iter().map(|place| name_or_place(place.name.as_deref(), place.position));
    some_of(names, places.len())
}
