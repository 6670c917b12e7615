//! The .aux.xml file in which GDAL and ArcGIS keep what a raster's own format cannot hold.
//! What it says takes the place of what the raster says.

use super::raster::{Placement, Values};
use super::xml::{self, Node};
use crate::read::crs::declared::Declared;
use crate::read::error::Result;
use crate::read::notes::Notes;
use crate::read::source::Source;

#[derive(Default)]
pub(crate) struct Sidecar {
    pub values: Values,
    pub placement: Option<Placement>,
    pub declared: Option<Declared>,
}

impl Sidecar {
    /// What the file beside `source` says of `band`, counted from 0.
    pub fn beside(source: &Source, band: usize, notes: &mut Notes) -> Result<Self> {
        let mut found = Self::default();
        let Some(file) = source.companion(&format!("{}.aux.xml", source.extension()), notes)?
        else {
            return Ok(found);
        };
        let mut in_band = false;
        let read = xml::walk_text(&String::from_utf8_lossy(&file.bytes), |node| {
            match node {
                Node::Open("PAMRasterBand", with) => {
                    in_band = with.number("band") == Some(band as u32 + 1)
                }
                Node::Close("NoDataValue", text) if in_band => {
                    found.values.no_data = text.parse().ok()
                }
                Node::Close("Scale", text) if in_band => found.values.scale = text.parse().ok(),
                Node::Close("Offset", text) if in_band => found.values.offset = text.parse().ok(),
                Node::Close("SRS", text) => found.declared = Declared::from_name(text),
                Node::Close("GeoTransform", text) => {
                    let numbers: Vec<f64> =
                        text.split(',').map_while(|word| word.trim().parse().ok()).collect();
                    if let [x, a, b, y, c, d] = numbers[..] {
                        found.placement = Some(Placement([[x, a, b], [y, c, d]]));
                    }
                }
                _ => {}
            }
            Ok(())
        });
        read.map(|()| found).map_err(|error| error.in_file(&file.name))
    }
}
