//! When two listed places are one site, whatever lists or problems they stand in.

use catchment_geo::polygon::Bounds;

use super::error::{ProblemError, require};
use super::{NamedPlace, Problem};
use crate::wording::{printable, some_of};

/// Two places are one within this share of the problem's extent, which a table's digits keep.
const SAME_PLACE: f64 = 1e-5;
/// Two places of one name are one within this share, as a town's centre and an address in it are.
const NEAR: f64 = 1e-2;

/// Finds a site among others: by its label in the matrix, or else by its place and its name.
pub struct SiteFinder {
    extent: f64,
    /// Without coordinates, only a label or a name tells sites apart.
    has_places: bool,
}

impl SiteFinder {
    pub fn new(problem: &Problem) -> Self {
        let extent = Bounds::of(problem.places()).map_or(0.0, |bounds| bounds.extent());
        Self { extent, has_places: !problem.coordinates.is_absent() }
    }

    /// The index of `site` among `others`. A name settles it between several at one place.
    pub fn find<'o>(
        &self,
        site: &NamedPlace,
        others: impl Iterator<Item = &'o NamedPlace> + Clone,
    ) -> Option<usize> {
        if site.in_matrix.is_some() {
            return others.clone().position(|other| other.in_matrix == site.in_matrix);
        }
        let is_unnamed = |other: &NamedPlace| site.name.is_none() || other.name.is_none();
        let named = |share| {
            others.clone().position(|it| same_name(site, it) && self.within(share, site, it))
        };
        named(SAME_PLACE).or_else(|| named(NEAR)).or_else(|| {
            others.clone().position(|it| is_unnamed(it) && self.within(SAME_PLACE, site, it))
        })
    }

    fn within(&self, share: f64, a: &NamedPlace, b: &NamedPlace) -> bool {
        !self.has_places && same_name(a, b)
            || self.has_places
                && (0..2)
                    .all(|axis| (a.position[axis] - b.position[axis]).abs() <= share * self.extent)
    }
}

fn same_name(a: &NamedPlace, b: &NamedPlace) -> bool {
    let names = a.name.as_deref().zip(b.name.as_deref());
    names.is_some_and(|(a, b)| name_key(a) == name_key(b))
}

/// What two spellings of one site's name have in common.
pub fn name_key(name: &str) -> String {
    name.trim().to_lowercase()
}

impl Problem {
    /// Has each site of this name open, or closed.
    pub fn force(&mut self, name: &str, open: bool) -> Result<(), ProblemError> {
        let (key, wanted) = (if open { "design.open" } else { "design.close" }, name_key(name));
        let design = &mut self.design;
        let is_named =
            |site: &NamedPlace| site.name.as_deref().map(name_key).as_ref() == Some(&wanted);
        require(design.sites().any(is_named), key, || {
            let names = design.sites().filter_map(|site| site.name.as_deref()).map(printable);
            let known = some_of(names.clone(), names.count());
            let remedy = if known.is_empty() {
                "list sites with names".into()
            } else {
                format!("the sites are {known}")
            };
            format!("names \"{}\", which is no listed site; {remedy}", printable(name))
        })?;
        let sites = design.existing.iter_mut().chain(&mut design.candidates);
        sites.filter(|site| is_named(site)).for_each(|site| site.forced = Some(open));
        Ok(())
    }

    /// Makes one site of each existing terminal that is also a candidate: it stays open, under the
    /// candidate's terms where it has none of its own. Returns a warning of any that only seem so.
    pub fn merge_existing(&mut self) -> Result<Option<String>, ProblemError> {
        let finder = SiteFinder::new(self);
        let design = &mut self.design;
        let (mut is_taken, mut doubtful) = (vec![false; design.candidates.len()], Vec::new());
        for site in &mut design.existing {
            if let Some(index) = finder.find(site, design.candidates.iter()) {
                site.inherit(&design.candidates[index]);
                is_taken[index] = true;
                continue;
            }
            let resembles = |other: &NamedPlace| {
                site.terms.or(other.terms) != site.terms
                    && (same_name(site, other) || finder.within(SAME_PLACE, site, other))
            };
            if site.in_matrix.is_none() && design.candidates.iter().any(resembles) {
                doubtful.push(site.label());
            }
        }
        if self.travel.matrix.is_some() || self.travel.lanes.is_some() || is_taken.contains(&false)
        {
            let mut is_taken = is_taken.into_iter();
            design.candidates.retain(|_| is_taken.next() == Some(false));
        } else if !is_taken.is_empty() {
            // Without any candidate, new terminals could stand anywhere.
            let existing = design.existing.len() as u32;
            require(design.counts().0 <= existing, "design.candidates", || {
                format!("are all existing terminals, so there can be only {existing}; add some")
            })?;
            design.max_terminals = Some(design.counts().1.unwrap_or(existing).min(existing));
        }
        Ok((!doubtful.is_empty()).then(|| {
            format!(
                "a candidate shares only its name or only its place with the existing terminal {}, \
                 which therefore does not get its terms; if they are one site, give both alike",
                some_of(doubtful.iter().cloned(), doubtful.len())
            )
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::OwnTerms;

    fn merged(name: Option<&str>, x: f64) -> (Option<f64>, usize, bool) {
        let site = |name: Option<&str>, x| NamedPlace::new([x, 0.0], name.map(str::to_owned));
        let terms = OwnTerms { fixed_cost: Some(7.0), ..OwnTerms::default() };
        let mut problem = Problem::default();
        problem.design.candidates =
            vec![NamedPlace { terms, ..site(Some("Joliet"), 0.0) }, site(Some("Reno"), 100.0)];
        problem.design.existing = vec![site(name, x)];
        let warned = problem.merge_existing().unwrap().is_some();
        (problem.design.existing[0].terms.fixed_cost, problem.design.candidates.len(), warned)
    }

    #[test]
    fn an_existing_terminal_takes_the_terms_of_the_candidate_that_it_is() {
        assert_eq!(merged(Some("joliet"), 0.5), (Some(7.0), 1, false));
        assert_eq!(merged(None, 1e-4), (Some(7.0), 1, false));
        assert_eq!(merged(Some("Omaha"), 50.0), (None, 2, false));
    }

    #[test]
    fn a_name_or_a_place_alone_merges_nothing_and_is_told() {
        assert_eq!(merged(Some("Joliet"), 50.0), (None, 2, true));
        assert_eq!(merged(Some("Annex"), 0.0), (None, 2, true));
    }
}
