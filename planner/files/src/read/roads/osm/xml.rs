//! OpenStreetMap's XML as a stream, plain or packed with gzip, bzip2 or zip.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::elements::{
    Collector, Counted, Identity, Location, MISSING, Member, location, unreadable,
};
use crate::read::error::{InputError, Result, quoted};
use crate::read::format::xml::{self, Attributes, Node};
use crate::read::limits;
use crate::read::roads::tags::Tags;

/// The elements that one collector is shown.
const BATCH: usize = 8000;
/// The root element begins within so many bytes.
const PROLOGUE_BYTES: u64 = 1 << 16;

/// Whether a file's root element is `osm`.
pub(super) fn is_xml(path: &Path) -> bool {
    let mut is_osm = None;
    let root = |text: &mut dyn Read, _: &dyn Fn() -> f64| {
        xml::walk(BufReader::new(text.take(PROLOGUE_BYTES)), |node| {
            is_osm.get_or_insert(matches!(node, Node::Open("osm", _)));
            Ok(())
        })
    };
    // The prologue alone is not whole XML.
    _ = unpacked(path, root);
    is_osm == Some(true)
}

/// Gives `read` the file's text, and a way to ask for the share of it that has been read.
fn unpacked(
    path: &Path,
    read: impl FnOnce(&mut dyn Read, &dyn Fn() -> f64) -> Result<()>,
) -> Result<()> {
    let count = AtomicU64::new(0);
    let (file, size) = Counted::open(path, &count)?;
    let (mut file, done) = (BufReader::new(file), || count.load(Relaxed) as f64 / size as f64);
    match file.fill_buf().map_err(unreadable)? {
        [0x1f, 0x8b, ..] => read(&mut MultiGzDecoder::new(file), &done),
        [b'B', b'Z', b'h', ..] => read(&mut MultiBzDecoder::new(file), &done),
        [b'P', b'K', 3, 4, ..] => {
            let mut zip =
                ZipArchive::new(File::open(path).map_err(unreadable)?).map_err(unreadable)?;
            let is_map = |name: &str| name.ends_with(".osm") && !name.starts_with("__MACOSX");
            let maps = zip.file_names().enumerate().filter(|it| it.1.as_deref().is_ok_and(is_map));
            match maps.map(|(index, _)| index).collect::<Vec<_>>()[..] {
                [only] => read(&mut zip.by_index(only).map_err(unreadable)?, &|| 0.0),
                _ => Err(unreadable("it does not hold one .osm file")),
            }
        }
        _ => read(&mut file, &done),
    }
}

/// The element that is being read.
#[derive(Default)]
struct Element {
    identity: Identity,
    is_deleted: bool,
    location: Location,
    tags: Vec<[String; 2]>,
    nodes: Vec<(i64, Location)>,
    members: Vec<(String, Member)>,
}

/// Gives `keep` a `new` collector for each batch of elements, in the file's order.
pub(super) fn pass<C: Collector>(
    path: &Path,
    progress: &dyn Fn(f64),
    new: impl Fn() -> C,
    mut keep: impl FnMut(C) -> Result<()>,
) -> Result<()> {
    let (mut collector, mut count, mut element) = (new(), 0, None::<Element>);
    let wanted: &[&str] = if C::TAKES_NODES { &["node"] } else { &["way", "relation"] };
    unpacked(path, |text, done| {
        xml::walk(BufReader::new(text), |node| {
            match (node, &mut element) {
                (Node::Open(name, attributes), None) if wanted.contains(&name) => {
                    element = Some(Element::new(name, attributes)?);
                }
                (Node::Open(name, attributes), Some(open)) => open.add(name, attributes)?,
                (Node::Close(name, _), Some(open)) if wanted.contains(&name) => {
                    open.show(name, &mut collector);
                    (element, count) = (None, count + 1);
                    if count % BATCH == 0 {
                        keep(std::mem::replace(&mut collector, new()))?;
                        progress(done());
                    }
                }
                // Overpass ends a file with this where a query ran out of time or memory.
                (Node::Close("remark", text), _) if text.contains("error") => {
                    let message = format!("is not whole, and says {}", quoted(text));
                    return Err(InputError::new(message + "; download it again"));
                }
                _ => {}
            }
            Ok(())
        })
    })?;
    keep(collector)
}

impl Element {
    fn new(name: &str, attributes: Attributes) -> Result<Self> {
        let id = number(name, attributes, "id")?;
        let version = attributes.get("version").and_then(|it| it.parse().ok()).unwrap_or(0);
        let is = |key, value| attributes.get(key).is_some_and(|it| it == value);
        let is_deleted = is("action", "delete") || is("visible", "false");
        let location =
            if name == "node" && !is_deleted { place(name, attributes)? } else { MISSING };
        Ok(Self { identity: Identity { id, version }, is_deleted, location, ..Self::default() })
    }

    fn add(&mut self, name: &str, attributes: Attributes) -> Result<()> {
        let text = |key| attributes.get(key).unwrap_or_default();
        match name {
            "tag" if !self.is_deleted => self.tags.push([text("k"), text("v")]),
            // In a relation, a member's points have no ids.
            "nd" if self.members.is_empty() => {
                let has_place = attributes.get("lat").is_some();
                let at = if has_place { place(name, attributes)? } else { MISSING };
                self.nodes.push((number(name, attributes, "ref")?, at));
            }
            "member" => {
                let id = number(name, attributes, "ref")?;
                match text("type").as_str() {
                    "node" => self.members.push((text("role"), Member::Node(id))),
                    "way" => self.members.push((text("role"), Member::Way(id))),
                    _ => {}
                }
            }
            _ => {}
        }
        limits::ELEMENT_PARTS.check(self.tags.len() + self.nodes.len() + self.members.len())
    }

    fn show(&self, name: &str, collector: &mut impl Collector) {
        let tags = self.tags.iter().map(|[key, value]| (key.as_str(), value.as_str()));
        let members = self.members.iter().map(|(role, member)| (role.as_str(), *member));
        match name {
            "node" => collector.node(self.identity, self.location, tags),
            "way" => {
                collector.way(self.identity, &Tags(tags.collect()), self.nodes.iter().copied())
            }
            _ => collector.relation(self.identity, &Tags(tags.collect()), members),
        }
    }
}

fn place(name: &str, attributes: Attributes) -> Result<Location> {
    let [lon, lat] = ["lon", "lat"].map(|key| number::<f64>(name, attributes, key));
    let steps =
        |degrees: f64| if degrees.is_nan() { i32::MIN } else { libm::round(degrees * 1e7) as i32 };
    Ok(location(steps(lon?), steps(lat?)))
}

fn number<T: std::str::FromStr>(name: &str, attributes: Attributes, key: &str) -> Result<T> {
    let text = attributes.get(key).unwrap_or_default();
    text.trim().parse().map_err(|_| {
        let message = format!("has a <{name}> whose `{key}` is {}, and no number", quoted(&text));
        InputError::new(message + "; export it again")
    })
}
