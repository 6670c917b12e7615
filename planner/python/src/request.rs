//! What a caller has asked for.

use std::path::PathBuf;
use std::sync::Arc;

use catchment_files::open::Options;
use catchment_files::read::{Column, DataFrame, DataFrames};
use pyo3::prelude::*;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::error::refusal;

/// `_inputs.Request`.
#[derive(FromPyObject)]
pub struct Request {
    input: PathBuf,
    /// The flags, as a JSON object.
    options: String,
    frames: Vec<Frame>,
}

/// `_inputs.Frame`.
#[derive(FromPyObject)]
struct Frame {
    name: String,
    titles: Option<Vec<String>>,
    columns: Vec<Values>,
    geometry: Option<Vec<Option<Vec<u8>>>>,
    crs: Option<String>,
}

#[derive(FromPyObject)]
enum Values {
    Numbers(Vec<f64>),
    Texts(Vec<String>),
}

impl Request {
    pub fn into_parts(self) -> PyResult<(PathBuf, Options)> {
        let keywords: Map<String, Value> = serde_json::from_str(&self.options).map_err(refusal)?;
        // Each is tried alone, since serde's message would not name it.
        for (keyword, value) in &keywords {
            let alone = Map::from_iter([(keyword.clone(), value.clone())]);
            Options::deserialize(alone).map_err(|error| refusal(format!("{keyword}: {error}")))?;
        }
        let mut options = Options::deserialize(keywords).map_err(refusal)?;
        let frames = self.frames.into_iter().map(|frame| Arc::new(frame.into()));
        options.overrides.frames = DataFrames(frames.collect());
        Ok((self.input, options))
    }
}

impl From<Frame> for DataFrame {
    fn from(Frame { name, titles, columns, geometry, crs }: Frame) -> Self {
        let column = |values| match values {
            Values::Numbers(numbers) => Column::Numbers(numbers),
            Values::Texts(texts) => Column::Texts(texts),
        };
        Self { name, titles, columns: columns.into_iter().map(column).collect(), geometry, crs }
    }
}
