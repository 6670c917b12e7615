//! From keys and flags to a problem: reads the files that they name and puts them in one system.

use std::path::Path;

use super::error::{InputError, Result};
use super::flags::{CoordinateKind, Overrides, Reading};
use super::keys::{CostKeys, DemandKeys, DesignKeys, Keys, RegionKeys, SiteKeys, SiteList};
use super::layer::{Content, Layer, Role, Shape};
use super::notes::{Notes, figure};
use super::source::{Folder, Source};
use super::system::{self, System};
use super::table::SourceRows;
use super::{Loaded, demand, plausible, spelling};
use crate::problem::{Coordinates, Cost, Demand, Design, Field, Points, Problem, ProblemError};

/// The problem file that keys came from. A bare demand file has one without text.
pub(super) struct Origin {
    pub name: String,
    pub text: String,
    pub folder: Folder,
}

struct Resolver<'a> {
    origin: &'a Origin,
    flags: &'a Overrides,
    notes: Notes,
}

/// Resolves `keys`. `demand_file` is the demand, if it is open already.
pub(super) fn resolve(
    keys: Keys,
    origin: &Origin,
    demand_file: Option<Source>,
    flags: &Overrides,
    notes: Notes,
) -> Result<Loaded> {
    let solver = keys.solver;
    solver.validate().map_err(|error| origin.refusal(error))?;
    let mut resolver = Resolver {
        origin,
        flags,
        notes,
    };
    let (mut problem, rows) = resolver.problem(keys, demand_file)?;
    flags.apply_to_design(&mut problem);
    problem.validate().map_err(|error| origin.refusal(error))?;
    let Notes {
        understood,
        warnings,
        inputs,
        ..
    } = resolver.notes;
    Ok(Loaded {
        problem,
        solver,
        understood,
        warnings,
        rows,
        inputs,
    })
}

impl Origin {
    fn refusal(&self, error: ProblemError) -> InputError {
        let line = spelling::line_of(&self.text, error.key);
        let error = InputError::from(error).in_file(&self.name);
        match line {
            Some(line) => error.at(format!("line {line}")),
            None => error,
        }
    }

    fn refuse(&self, key: &'static str, fault: &str) -> InputError {
        self.refusal(ProblemError {
            key,
            fault: fault.to_owned(),
        })
    }
}

impl Resolver<'_> {
    fn problem(
        &mut self,
        mut keys: Keys,
        demand_file: Option<Source>,
    ) -> Result<(Problem, Option<SourceRows>)> {
        let customers = self.demand(&keys.demand, demand_file)?;
        let region = self.region(&keys.region)?;
        let exclude = keys
            .region
            .exclude
            .as_ref()
            .map(|file| self.read(file, Role::Outline, &Reading::default()));
        let exclude = exclude.transpose()?;
        let depots = self.sites("depots", keys.depots.take())?;
        let existing = self.sites("design.existing", keys.design.existing.take())?;
        let candidates = self.sites("design.candidates", keys.design.candidates.take())?;

        let layers = [
            &customers,
            &region,
            &exclude,
            &depots,
            &existing,
            &candidates,
        ];
        let layers: Vec<&Layer> = layers.into_iter().flatten().collect();
        let kind = self.flags.coordinates.or(keys.coordinates);
        let unit = self.flags.unit.as_deref().or(keys.unit.as_deref());
        let coordinates = system::settle(&layers, kind, unit, &mut self.notes)?;
        plausible::check(&layers, &coordinates, kind.is_some(), &mut self.notes)?;
        if let (Some(customers), Some(region)) = (&customers, &region) {
            plausible::check_overlap(customers, region, &coordinates, &mut self.notes)?;
        }

        let geographic = coordinates.is_geographic();
        let sites = |layer: Option<Layer>| {
            layer.map_or(Ok(Vec::new()), |layer| layer.into_sites(geographic))
        };
        let outline = |layer: Option<Layer>| {
            layer
                .map(|layer| layer.into_outline(geographic))
                .transpose()
        };
        let stem = Path::new(&self.origin.name)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let mut problem = Problem {
            name: keys.name.unwrap_or_else(|| stem.into_owned()),
            coordinates,
            metric: keys.metric,
            direction: keys.direction,
            stretch: keys.stretch.unwrap_or(1.0),
            region: outline(region)?,
            exclude: outline(exclude)?.unwrap_or_default(),
            depots: sites(depots)?,
            cost: cost(&keys.cost),
            design: Design {
                existing: sites(existing)?,
                candidates: sites(candidates)?,
                ..design(keys.design)
            },
            ..Problem::default()
        };
        let rows = match (customers, keys.demand.density) {
            (Some(layer), _) => demand::place(layer, &mut problem, &mut self.notes)?,
            (None, density) => {
                problem.demand = Demand::Density(density.unwrap_or(Field::Number(1.0)));
                None
            }
        };
        scale(&mut problem.demand, keys.demand.scale.unwrap_or(1.0));
        let (depots, design) = (&problem.depots, &problem.design);
        for (key, sites) in [
            ("`depots`", depots),
            ("`existing`", &design.existing),
            ("`candidates`", &design.candidates),
        ] {
            plausible::check_sites(key, sites, &problem, &mut self.notes);
        }
        self.notes.file.clear();
        self.notes.say(summary(&problem, kind));
        Ok((problem, rows))
    }

    fn read(&mut self, file: &Path, role: Role, reading: &Reading) -> Result<Layer> {
        Layer::read(
            self.origin.folder.open(file, &mut self.notes)?,
            role,
            reading,
            &mut self.notes,
        )
    }

    fn demand(&mut self, keys: &DemandKeys, open: Option<Source>) -> Result<Option<Layer>> {
        let reading = self.flags.reading.clone().or(keys.reading.clone());
        if keys
            .scale
            .is_some_and(|scale| !(scale > 0.0 && scale.is_finite()))
        {
            return Err(self.origin.refuse(
                "demand.scale",
                "is out of range; give a finite number above zero",
            ));
        }
        match (open, &keys.file, &keys.density) {
            (Some(source), ..) => Layer::read(source, Role::Demand, &reading, &mut self.notes).map(Some),
            (None, Some(file), None) => self.read(file, Role::Demand, &reading).map(Some),
            (None, None, Some(_)) if reading == Reading::default() => Ok(None),
            (None, None, Some(_)) => Err(self.origin.refuse(
                "demand.density",
                "reads no file, so --weight and the other settings for reading one do not apply; leave them out",
            )),
            (None, Some(_), Some(_)) => Err(self.origin.refuse("demand", "has both `density` and `file`; keep one")),
            (None, None, None) => Err(self.origin.refuse("demand", "is missing; under [demand] give `file` or `density`")),
        }
    }

    fn region(&mut self, keys: &RegionKeys) -> Result<Option<Layer>> {
        let reading = &Reading::default();
        if let Some(path) = &self.flags.region {
            let source = Source::open(path, &mut self.notes)?;
            return Layer::read(source, Role::Outline, reading, &mut self.notes).map(Some);
        }
        let corners = match (&keys.file, &keys.polygon) {
            (None, None) => return Ok(None),
            (Some(file), None) => return self.read(file, Role::Outline, reading).map(Some),
            (None, Some(corners)) => corners,
            (Some(_), Some(_)) => {
                return Err(self
                    .origin
                    .refuse("region", "has both `polygon` and `file`; keep one"));
            }
        };
        let ring = corners
            .iter()
            .map(|corner| corner[..].try_into().ok().filter(|at| Shape::in_range(*at)));
        let ring = ring.collect::<Option<_>>().ok_or_else(|| {
            self.origin.refuse(
                "region.polygon",
                "has a corner that is not two finite numbers; write each as [x, y]",
            )
        })?;
        let shapes = vec![Shape {
            polygons: vec![vec![ring]],
            ..Shape::default()
        }];
        Ok(Some(self.written(
            "region.polygon",
            System::Plain,
            Content::Shapes {
                shapes,
                weights: None,
            },
        )))
    }

    fn sites(&mut self, key: &'static str, list: Option<SiteList>) -> Result<Option<Layer>> {
        let sites = match list {
            None => return Ok(None),
            Some(SiteList::File(keys)) => {
                return self.read(&keys.file, Role::Sites, &keys.reading).map(Some);
            }
            Some(SiteList::Written(sites)) => sites,
        };
        let in_degrees = sites.first().is_some_and(|site| site.lon.is_some());
        let position = |site: &SiteKeys| match (site.x, site.y, site.lon, site.lat) {
            (Some(x), Some(y), None, None) if !in_degrees => Some([x, y]),
            (None, None, Some(lon), Some(lat)) if in_degrees => Some([lon, lat]),
            _ => None,
        };
        let positions = sites
            .iter()
            .map(|site| position(site).filter(|at| Shape::in_range(*at)));
        let positions = positions.collect::<Option<_>>().ok_or_else(|| {
            self.origin.refuse(
                key,
                "needs finite `x` and `y` for every site, or `lon` and `lat` for every site",
            )
        })?;
        let names = sites
            .iter()
            .map(|site| site.name.as_deref().unwrap_or_default())
            .collect();
        let content = Content::Points {
            points: Points {
                positions,
                names,
                ..Points::default()
            },
            rows: None,
        };
        Ok(Some(self.written(
            key,
            if in_degrees {
                System::Degrees
            } else {
                System::Plain
            },
            content,
        )))
    }

    /// A layer that is written out in the problem file.
    fn written(&self, key: &str, system: System, content: Content) -> Layer {
        let line = spelling::line_of(&self.origin.text, key).unwrap_or(1);
        Layer {
            file: format!("{}, line {line} (`{key}`)", self.origin.name),
            system,
            content,
        }
    }
}

fn cost(keys: &CostKeys) -> Cost {
    let any_term =
        keys.terminal.or(keys.outbound).or(keys.inbound).is_some() || keys.daganzo.is_some();
    Cost {
        terminal: keys.terminal.unwrap_or(0.0),
        outbound: keys.outbound.unwrap_or(if any_term { 0.0 } else { 1.0 }),
        inbound: keys.inbound.unwrap_or(0.0),
        circuity: keys.circuity.unwrap_or(1.0),
        daganzo: keys.daganzo,
    }
}

fn design(keys: DesignKeys) -> Design {
    Design {
        terminals: keys.terminals,
        min_terminals: keys.min_terminals,
        max_terminals: keys.max_terminals,
        influence_area: keys.influence_area,
        max_distance: keys.max_distance,
        max_distance_share: keys.max_distance_share.unwrap_or(1.0),
        capacity: keys.capacity,
        ..Design::default()
    }
}

fn scale(demand: &mut Demand, factor: f64) {
    match demand {
        _ if factor == 1.0 => {}
        Demand::Points(points) => points
            .weights
            .iter_mut()
            .for_each(|weight| *weight *= factor),
        Demand::Density(Field::Number(density)) => *density *= factor,
        Demand::Density(Field::Formula(text)) => *text = format!("({text}) * {factor:e}"),
    }
}

fn summary(problem: &Problem, kind: Option<CoordinateKind>) -> String {
    let demand = match &problem.demand {
        Demand::Points(points) => format!("total demand {}", figure(points.weights.iter().sum())),
        Demand::Density(Field::Number(density)) => format!("demand density {}", figure(*density)),
        Demand::Density(Field::Formula(text)) => format!("demand density {text}"),
    };
    let system = match problem.coordinates {
        Coordinates::Geographic { .. } => "longitude and latitude",
        Coordinates::Planar { .. } => "planar coordinates",
    };
    let unit = problem.coordinates.unit_name().unwrap_or("their own unit");
    format!(
        "{demand}; {system}{}, with distances in {unit}",
        if kind.is_some() { " as told" } else { "" }
    )
}
