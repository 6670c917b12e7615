//! KML: placemarks with their names and data. Each folder that holds placemarks is a layer.

use catchment_geo::Position;

use super::collection::Collection;
use super::data::Features;
use super::layers::{self, Kind, Summary};
use super::xml::{self, Node};
use crate::read::crs::declared::Declared;
use crate::read::error::{InputError, Result, quoted};
use crate::read::limits;
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::shape::Shape;

/// The layer that stands for all folders together.
const ALL: &str = "all";

#[derive(Default)]
struct Placemark {
    cells: Vec<(String, String)>,
    description: String,
    shape: Shape,
}

/// The file is read twice: to list its folders, and to gather the placemarks of one.
pub(crate) fn read(text: &str, request: &Request, notes: &mut Notes) -> Result<Features> {
    let (mut folders, mut summaries) = (Vec::new(), Vec::new());
    placemarks(text, |(folder, name), first| {
        if let Err(at) = folders.binary_search(&folder) {
            let titles = first.cells.iter().map(|cell| cell.0.as_str());
            folders.insert(at, folder);
            summaries.insert(at, Summary::new(name, Kind::of([&first.shape]), titles));
        }
        limits::LAYERS.check(folders.len())
    })?;
    if folders.is_empty() {
        return Err(InputError::new(
            "has no placemark; if it only links to a map online, export the map's data instead",
        ));
    }
    if folders.len() > 1 {
        summaries.push(Summary::new(ALL, Kind::Rows, std::iter::empty()));
    }
    let chosen = folders.get(layers::choose(&summaries, request, notes)?).copied();
    notes.other_tables.clear();
    let mut all = Collection::new("placemark", text.len());
    placemarks(text, |(folder, name), placemark| {
        if chosen.is_some_and(|chosen| chosen != folder) {
            return Ok(());
        }
        for (title, text) in &placemark.cells {
            all.records.set_text(title, text)?;
        }
        if chosen.is_none() {
            all.records.set_text("folder", name)?;
        }
        all.push(placemark.shape)
    })?;
    Ok(all.into_features(Some(Declared::Degrees)))
}

/// Calls `visit` with each placemark, after the number and the name of its folder.
fn placemarks(
    text: &str,
    mut visit: impl FnMut((usize, &str), Placemark) -> Result<()>,
) -> Result<()> {
    let (mut path, mut folders, mut count) =
        (Vec::<String>::new(), Vec::<(usize, String)>::new(), 0);
    let (mut placemark, mut field) = (Placemark::default(), String::new());
    xml::walk_text(text, |node| {
        match node {
            Node::Open(tag, attributes) => {
                match tag {
                    "Folder" | "Document" => {
                        count += 1;
                        folders.push((count, format!("folder {count}")));
                    }
                    "Placemark" => placemark = Placemark::default(),
                    "Polygon" => placemark.shape.polygons.push(Vec::new()),
                    "Data" | "SimpleData" => field = attributes.get("name").unwrap_or_default(),
                    _ => {}
                }
                path.push(tag.to_owned());
            }
            Node::Close(tag, text) => {
                path.pop();
                let within = |name: &str| path.iter().any(|open| open == name);
                match (path.last().map_or("", String::as_str), tag) {
                    (_, "Folder" | "Document") => drop(folders.pop()),
                    ("Folder" | "Document", "name") => {
                        folders.last_mut().into_iter().for_each(|folder| folder.1 = text.to_owned())
                    }
                    (_, "Placemark") => {
                        if placemark.cells.len() < 2 {
                            placemark.cells.extend(described(&placemark.description));
                        }

                        let folder = folders
                            .last()
                            .map_or((0, "folder 0"), |folder| (folder.0, folder.1.as_str()));
                        visit(folder, std::mem::take(&mut placemark))?;
                    }
                    ("Placemark", "name" | "address") => {
                        placemark.cells.push((tag.to_owned(), text.to_owned()))
                    }
                    ("Placemark", "description") => placemark.description = text.to_owned(),
                    ("Data", "value") | (_, "SimpleData") => {
                        placemark.cells.push((field.clone(), text.to_owned()))
                    }
                    ("Point", "coordinates") => placemark.shape.points.extend(positions(text)?),
                    ("LineString", "coordinates") => placemark.shape.lines.push(positions(text)?),
                    ("LinearRing", "coordinates") => {
                        match placemark.shape.polygons.last_mut().filter(|_| within("Polygon")) {
                            Some(polygon) => polygon.push(positions(text)?),
                            None => placemark.shape.polygons.push(vec![positions(text)?]),
                        }
                    }
                    _ => {}
                }
                limits::COLUMNS.check(placemark.cells.len())?;
            }
        }
        Ok(())
    })
}

/// Tuples `lon,lat` or `lon,lat,height` between spaces. Many programs put spaces at the commas too.
fn positions(text: &str) -> Result<Vec<Position>> {
    let (mut found, mut tuple) = (Vec::new(), String::new());
    let mut words = text.split_whitespace().peekable();
    while let Some(word) = words.next() {
        tuple.push_str(word);
        if words.peek().is_some_and(|next| word.ends_with(',') || next.starts_with(',')) {
            continue;
        }
        let mut numbers = tuple.trim_end_matches(',').split(',').map(|number| number.parse().ok());
        let (Some(Some(lon)), Some(Some(lat)), None) =
            (numbers.next(), numbers.next(), numbers.nth(1))
        else {
            let message = format!(
                "has the coordinates {}; write longitude,latitude with decimal points",
                quoted(&tuple)
            );
            return Err(InputError::new(message));
        };
        found.push([lon, lat]);
        limits::VERTICES.check(found.len())?;
        tuple.clear();
    }
    Ok(found)
}

/// The data in a description: rows of two cells in an HTML table, or lines such as `Demand: 40`.
fn described(html: &str) -> Vec<(String, String)> {
    let mut plain = String::new();
    for (index, piece) in html.split('<').enumerate() {
        let (tag, text) =
            if index == 0 { ("", piece) } else { piece.split_once('>').unwrap_or(("", piece)) };
        let tag = tag.split([' ', '/']).next().unwrap_or_default().to_ascii_lowercase();
        match tag.as_str() {
            "tr" | "br" | "p" | "li" | "div" => plain.push('\n'),
            "td" | "th" => plain.push('\t'),
            _ => {}
        }
        plain.push_str(if html.len() > piece.len() { text.trim() } else { text });
    }
    let cell = |line: &str| {
        let line = line.trim();
        let (title, value) = line.split_once('\t').or_else(|| line.split_once([':', '=']))?;
        let title = title.trim_end_matches([':', ' ']);
        (title.len() <= 40 && !value.starts_with("//"))
            .then(|| (title.to_owned(), value.trim().to_owned()))
    };
    let cells: Vec<_> = plain.lines().filter_map(cell).take(64).collect();
    if cells.is_empty() && !plain.is_empty() { vec![("description".into(), plain)] } else { cells }
}
