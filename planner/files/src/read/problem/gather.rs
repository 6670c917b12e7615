//! Reads every file that the keys and flags name, and the places written among the keys.

use std::path::Path;

use catchment_study::problem::{Names, Points};

use super::keys::{DemandKeys, Keys, RegionKeys, SiteKeys, SiteList};
use super::origin::Origin;
use super::spelling::TERMS;
use crate::read::crs::system::System;
use crate::read::error::Result;
use crate::read::notes::Notes;
use crate::read::options::{CoordinateKind, Overrides, Reading};
use crate::read::place::layer::Layer;
use crate::read::place::overlap;
use crate::read::request::{Request, Role};
use crate::read::rows::SourceRows;
use crate::read::shape::Shape;
use crate::read::source::Source;
use crate::read::table::{Content, geocode};

pub(crate) struct Layers {
    pub demand: Option<Layer>,
    pub region: Option<Layer>,
    pub exclude: Option<Layer>,
    pub depots: Option<Layer>,
    pub existing: Option<Layer>,
    pub candidates: Option<Layer>,
    /// The columns and the sheet from which the demand was read.
    pub chosen: Reading,
}

impl Layers {
    /// `demand_file` is the demand, if it is open already.
    pub fn gather(
        keys: &Keys,
        origin: &Origin,
        demand_file: Option<Source>,
        flags: &Overrides,
        notes: &mut Notes,
    ) -> Result<Self> {
        let coordinates = flags.coordinates.or(keys.coordinates);
        let has_matrix =
            flags.matrix.is_some() || keys.travel.matrix.is_some() || keys.travel.lanes.is_some();
        let mut reader = Reader { origin, flags, coordinates, has_matrix, notes };
        let demand = reader.demand(&keys.demand, demand_file)?;
        // Where a key names the column of periods, their demand is not added up.
        if let (Some(layer), None) = (&demand, &keys.demand.columns.period) {
            overlap::check(&layer.content, reader.notes);
        }
        let in_degrees = demand.as_ref().filter(|layer| layer.system == System::Degrees);
        reader.notes.customer = in_degrees.and_then(|layer| layer.positions().next());
        let exclude = keys.region.exclude.as_ref();
        Ok(Self {
            demand,
            chosen: reader.notes.chosen.clone(),
            region: reader.region(&keys.region)?,
            exclude: exclude.map(|file| reader.outline(file)).transpose()?,
            depots: reader.sites("depots", None, &keys.depots)?,
            existing: reader.sites(
                "design.existing",
                flags.existing.as_deref(),
                &keys.design.existing,
            )?,
            candidates: reader.sites(
                "design.candidates",
                flags.candidates.as_deref(),
                &keys.design.candidates,
            )?,
        })
    }

    pub fn all_mut(&mut self) -> Vec<&mut Layer> {
        let Self { demand, region, exclude, depots, existing, candidates, .. } = self;
        [demand, region, exclude, depots, existing, candidates].into_iter().flatten().collect()
    }

    pub fn all(&self) -> Vec<&Layer> {
        let Self { demand, region, exclude, depots, existing, candidates, .. } = self;
        [demand, region, exclude, depots, existing, candidates].into_iter().flatten().collect()
    }
}

struct Reader<'a> {
    origin: &'a Origin,
    flags: &'a Overrides,
    coordinates: Option<CoordinateKind>,
    /// A matrix or lanes may take the place of coordinates.
    has_matrix: bool,
    notes: &'a mut Notes,
}

impl Reader<'_> {
    fn read(&mut self, source: Source, role: Role, reading: &Reading) -> Result<Layer> {
        let may_lack_positions = self.has_matrix && role != Role::Outline;
        let request =
            Request { may_lack_positions, ..Request::new(role, reading, self.coordinates) };
        Layer::read(source, &request, self.notes)
    }

    fn open(&mut self, file: &Path, role: Role, reading: &Reading) -> Result<Layer> {
        let source = self.origin.folder.open(file, self.notes)?;
        // A path among the keys is relative to the problem file, and one among the flags is not.
        let from_keys = reading.join.as_ref().filter(|_| reading.join != self.flags.reading.join);
        let join =
            from_keys.and_then(|name| self.origin.folder.locate(name)).or(reading.join.clone());
        self.read(source, role, &Reading { join, ..reading.clone() })
    }

    fn outline(&mut self, file: &Path) -> Result<Layer> {
        self.open(file, Role::Outline, &Reading::default())
    }

    fn demand(&mut self, keys: &DemandKeys, open: Option<Source>) -> Result<Option<Layer>> {
        let mut reading = self.flags.reading.clone().or(keys.reading.clone());
        reading.names = reading.names.or(keys.columns.customer.clone());
        let (key, fault) = match (open, &keys.file, &keys.density) {
            _ if keys.scale.is_some_and(|scale| !(scale > 0.0 && scale.is_finite())) => {
                ("demand.scale", "is out of range; give a finite number above zero")
            }
            (Some(source), ..) => return self.read(source, Role::Demand, &reading).map(Some),
            (None, Some(file), None) => return self.open(file, Role::Demand, &reading).map(Some),
            (None, None, Some(_)) if reading == Reading::default() && keys.columns.is_empty() => {
                return Ok(None);
            }
            (None, None, Some(_)) => (
                "demand.density",
                "reads no file, so --weight and the other settings for reading one do not apply; \
                 leave them out",
            ),
            (None, Some(_), Some(_)) => ("demand", "has both `density` and `file`; keep one"),
            (None, None, None) if self.has_matrix => return Ok(None),
            (None, None, None) => ("demand", "is missing; under [demand] give `file` or `density`"),
        };
        Err(self.origin.refuse(key, fault))
    }

    fn region(&mut self, keys: &RegionKeys) -> Result<Option<Layer>> {
        if let Some(path) = &self.flags.region {
            let source = Source::open(path, self.notes)?;
            return self.read(source, Role::Outline, &Reading::default()).map(Some);
        }
        match (&keys.file, &keys.polygon) {
            (None, None) => Ok(None),
            (Some(file), None) => self.open(file, Role::Outline, &keys.reading).map(Some),
            (None, Some(corners)) => self.polygon(corners).map(Some),
            _ => Err(self.origin.refuse("region", "has both `polygon` and `file`; keep one")),
        }
    }

    fn polygon(&self, corners: &[Vec<f64>]) -> Result<Layer> {
        let key = "region.polygon";
        let position =
            |corner: &Vec<f64>| corner[..].try_into().ok().filter(|at| Shape::in_range(*at));
        let ring = corners.iter().map(position).collect::<Option<_>>().ok_or_else(|| {
            self.origin
                .refuse(key, "has a corner that is not two finite numbers; write each as [x, y]")
        })?;
        if corners.len() < 3 {
            return Err(self.origin.refuse(key, "has no area; give three or more corners"));
        }
        let shapes = vec![Shape { polygons: vec![vec![ring]], ..Shape::default() }];
        let content =
            Content::Shapes { shapes, weights: None, names: Names::default(), rows: None };
        Ok(self.written(key, System::Plain, content))
    }

    fn sites(
        &mut self,
        key: &'static str,
        flag: Option<&Path>,
        list: &Option<SiteList>,
    ) -> Result<Option<Layer>> {
        if let Some(path) = flag {
            let source = Source::open(path, self.notes)?;
            let reading =
                Reading { country: self.flags.reading.country.clone(), ..Reading::default() };
            return self.read(source, Role::Sites, &reading).map(Some);
        }
        let sites = match list {
            None => return Ok(None),
            Some(SiteList::File(keys)) => {
                let mut reading = keys.reading.clone();
                reading.country = reading.country.or(self.flags.reading.country.clone());
                return self.open(&keys.file, Role::Sites, &reading).map(Some);
            }
            Some(SiteList::Written(sites)) => sites,
        };
        let sites: Vec<SiteKeys> =
            sites.iter().map(|site| self.looked_up(key, site)).collect::<Result<_>>()?;
        let in_degrees = sites.first().is_some_and(|site| site.lon.is_some());
        let position = |site: &SiteKeys| match (site.x, site.y, site.lon, site.lat) {
            (Some(x), Some(y), None, None) if !in_degrees => Some([x, y]),
            (None, None, Some(lon), Some(lat)) if in_degrees => Some([lon, lat]),
            _ => None,
        };
        let is_placed = |site: &SiteKeys| site.x.or(site.y).or(site.lon).or(site.lat).is_some();
        let placed = if self.has_matrix && !sites.iter().any(is_placed) { &[][..] } else { &sites };
        let positions = placed.iter().map(|site| position(site).filter(|at| Shape::in_range(*at)));
        let positions = positions.collect::<Option<_>>().ok_or_else(|| {
            let fault =
                "needs finite `x` and `y` for every site, or `lon` and `lat`, or `place`, for every site";
            self.origin.refuse(key, fault)
        })?;
        let names = sites.iter().map(|site| site.name.as_deref().unwrap_or_default()).collect();
        let points = Points { positions, names, ..Points::default() };
        let system = if in_degrees { System::Degrees } else { System::Plain };
        Ok(Some(self.written(
            key,
            system,
            Content::Points { points, rows: Some(as_rows(&sites)?) },
        )))
    }

    /// `site`, with the coordinates of its `place` if it has one.
    fn looked_up(&mut self, key: &'static str, site: &SiteKeys) -> Result<SiteKeys> {
        let Some(place) = &site.place else { return Ok(site.clone()) };
        if site.x.or(site.y).or(site.lon).or(site.lat).is_some() {
            return Err(self
                .origin
                .refuse(key, "has a site with both `place` and coordinates; keep one"));
        }
        self.notes.file = self.origin.name.clone();
        let [lon, lat] = geocode::one(place, self.notes)
            .map_err(|fault| self.origin.refuse(key, &fault))?
            .map(Some);
        Ok(SiteKeys { lon, lat, ..site.clone() })
    }

    /// A layer that is written out in the problem file.
    fn written(&self, key: &str, system: System, content: Content) -> Layer {
        let line = self.origin.line_of(key).unwrap_or(1);
        Layer { file: format!("{}, line {line} (`{key}`)", self.origin.name), system, content }
    }
}

/// Written sites as the table that a file of them would be, so that their terms are read alike.
fn as_rows(sites: &[SiteKeys]) -> Result<SourceRows> {
    let sites: Vec<_> =
        sites.iter().map(|it| toml::Table::try_from(it).unwrap_or_default()).collect();
    let is_given = |&key: &&str| sites.iter().any(|site| key == "name" || site.contains_key(key));
    let keys: Vec<&str> =
        ["name"].into_iter().chain(TERMS.split_whitespace()).filter(is_given).collect();
    let mut rows = SourceRows::new("site", 0);
    rows.header = keys.iter().map(|&key| key.to_owned()).collect();
    rows.fractions = vec![true; rows.header.len()];
    for (number, site) in (1..).zip(&sites) {
        let cell = |&key: &&str| match site.get(key) {
            Some(toml::Value::Float(amount)) => amount.to_string(),
            label => label.and_then(toml::Value::as_str).unwrap_or_default().to_owned(),
        };
        rows.push(number, keys.iter().map(cell))?;
    }
    Ok(rows)
}
