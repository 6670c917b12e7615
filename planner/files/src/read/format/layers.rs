//! Chooses among the layers of a file, and says which was read.

use crate::read::cell::title::Title;
use crate::read::cell::words;
use crate::read::error::{InputError, Result, listed, quoted};
use crate::read::notes::Notes;
use crate::read::request::{Request, Role};
use crate::read::shape::Shape;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Points,
    Polygons,
    Lines,
    /// A table without geometry.
    Rows,
}

impl Kind {
    pub fn of<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> Self {
        match shapes.into_iter().find(|shape| shape.vertex_count() > 0) {
            Some(shape) if !shape.polygons.is_empty() => Self::Polygons,
            Some(shape) if !shape.lines.is_empty() => Self::Lines,
            Some(_) => Self::Points,
            None => Self::Rows,
        }
    }
}

pub(crate) struct Summary {
    pub name: String,
    pub kind: Kind,
    /// Its name, or that of one of its columns, speaks of demand.
    has_demand: bool,
}

impl Summary {
    pub fn new<'t>(name: &str, kind: Kind, mut titles: impl Iterator<Item = &'t str>) -> Self {
        let has_demand = titles.any(|title| Title::new(title).fit(words::DEMAND, 6).is_some())
            || Title::new(name).has(words::CUSTOMER);
        Self { name: name.to_owned(), kind, has_demand }
    }

    /// How well it suits `role`.
    fn rank(&self, role: Role) -> (bool, bool, bool) {
        let is = |kind| self.kind == kind;
        match role {
            Role::Outline => (is(Kind::Polygons), false, false),
            Role::Lines => (is(Kind::Lines), false, false),
            Role::Table => (is(Kind::Rows), false, false),
            _ => (
                is(Kind::Points) || is(Kind::Polygons),
                self.has_demand == (role == Role::Demand),
                is(Kind::Points),
            ),
        }
    }
}

/// The layer that `--sheet` names, or else the first that suits the request best.
pub(crate) fn choose(layers: &[Summary], request: &Request, notes: &mut Notes) -> Result<usize> {
    let names: Vec<&str> = layers.iter().map(|layer| layer.name.as_str()).collect();
    let best = (0..layers.len()).rev().max_by_key(|&index| layers[index].rank(request.role));
    let index = match (&request.reading.sheet, best) {
        (_, None) => {
            return Err(InputError::new("has no layer of features or rows; export it again"));
        }
        (Some(wanted), _) => named(&names, wanted)?,
        (None, Some(best)) => best,
    };
    if layers.len() > 1 {
        let others =
            names.iter().enumerate().filter(|other| other.0 != index).map(|other| *other.1);
        if request.reading.sheet.is_none() {
            notes.warn(format!(
                "has several layers, and only {} was read; choose another with --layer (key `layer`): {}",
                quoted(names[index]),
                listed(others)
            ));
        }
        let tables =
            layers.iter().filter(|layer| layer.kind == Kind::Rows && layer.name != names[index]);
        notes.other_tables = tables.map(|layer| layer.name.clone()).collect();
        notes.chosen.sheet = Some(names[index].to_owned());
        notes.file = format!("{}, layer {}", notes.file, quoted(names[index]));
    }
    Ok(index)
}

/// The index of the sheet or layer `wanted`, which is its name or its number from 1.
pub(crate) fn named(names: &[&str], wanted: &str) -> Result<usize> {
    let by_name =
        names.iter().position(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    let by_number =
        || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
    by_name.or_else(by_number).ok_or_else(|| {
        InputError::new(format!(
            "has no sheet or layer {}; it has {}",
            quoted(wanted),
            listed(names.iter().copied())
        ))
    })
}
