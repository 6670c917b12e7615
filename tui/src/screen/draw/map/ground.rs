//! What lies under the terminals: influence areas, demand, the base map, the outline and exclusion zones.

use catchment_geo::polygon::{Bounds, Ring};

use super::canvas::Canvas;
use crate::screen::draw::theme::{Ink, Theme, fill};
use crate::screen::model::{Scene, View};
use crate::screen::state::Shown;

/// The share of the region's dots that towns may take, largest first.
const TOWN_INK: f64 = 0.07;
/// The share of dots that the mean density takes.
const DENSITY_INK: f64 = 1.0 / 32.0;
/// Smaller lakes would be specks, and so would states whose borders are mostly shorter.
const LEAST_LAKE_DOTS: f64 = 6.0;
const LEAST_BORDER_DOTS: f64 = 10.0;

fn dots(view: View) -> impl Iterator<Item = [usize; 2]> {
    (0..view.dots[1]).flat_map(move |y| (0..view.dots[0]).map(move |x| [x, y]))
}

/// The dots that lie in the region, and on land if there is a base map.
pub(super) fn inside(scene: &Scene, view: View) -> Vec<bool> {
    let mut inside = view.enclosed(&scene.region);
    if let Some(base) = &scene.base {
        let (land, lakes) =
            (view.enclosed(base.countries.iter().flatten()), view.enclosed(&base.lakes));
        for ((inside, land), lake) in inside.iter_mut().zip(land).zip(lakes) {
            *inside &= land && !lake;
        }
    }
    inside
}

/// Coasts and the borders of countries; and lakes and states, where they are large enough to tell.
pub(super) fn base_map(scene: &Scene, canvas: &mut Canvas) {
    let (Some(base), dot) = (&scene.base, canvas.view.dot[0]) else { return };
    let spans = |line: &&Ring, dots: f64| {
        Bounds::of(line.iter().copied()).is_some_and(|it| it.extent() > dots * dot)
    };
    let lakes = base.lakes.iter().filter(|lake| spans(lake, LEAST_LAKE_DOTS));
    for ring in base.countries.iter().flatten().filter(|ring| spans(ring, 1.5)).chain(lakes) {
        canvas.trace_ring(ring, |canvas, dot| canvas.coast(dot, Ink::COAST));
    }
    let mut borders: Vec<_> = base
        .borders
        .iter()
        .filter(|line| line.iter().any(|&at| canvas.view.dot_at(at).is_some()))
        .collect();
    if 2 * borders.iter().filter(|line| spans(line, LEAST_BORDER_DOTS)).count() < borders.len() {
        borders.clear();
    }
    for ends in borders.into_iter().flat_map(|line| line.windows(2)) {
        canvas.trace([ends[0], ends[1]], |canvas, dot| canvas.coast(dot, Ink::BORDER));
    }
}

/// Fills each area, or without colour draws its borders. Returns whether it filled them.
pub(super) fn areas(shown: &Shown, inside: &[bool], theme: Theme, canvas: &mut Canvas) -> bool {
    let (view, Some(areas)) = (canvas.view, &shown.snapshot.areas) else { return false };
    // Just after a pan or a zoom, the areas are still those of the view before.
    let owner = |dot: [usize; 2]| match inside[view.index(dot)] {
        true if areas.view == view => Some(areas.owners[view.index(dot)]),
        true => areas.owner(view.place_of(dot)),
        false => None,
    };
    for [x, y] in dots(view) {
        let Some(terminal) = owner([x, y]) else { continue };
        if theme.colour {
            let colour = areas.colours[terminal as usize];
            canvas.fill([x, y], fill(colour, shown.selected == Some(terminal)));
        } else {
            let before = [[x.saturating_sub(1), y], [x, y.saturating_sub(1)]];
            if before.into_iter().any(|dot| owner(dot).is_some_and(|other| other != terminal)) {
                canvas.dot([x, y], Ink::OUTLINE);
            }
        }
    }
    theme.colour
}

pub(super) fn demand(scene: &Scene, inside: &[bool], canvas: &mut Canvas) {
    let view = canvas.view;
    if let Some(shades) = &scene.shades {
        for dot in dots(view).filter(|&dot| inside[view.index(dot)]) {
            let share = DENSITY_INK * shades.at(scene.bounds, view.place_of(dot));
            if share.min(0.5) > threshold(dot) {
                canvas.stipple(dot, Ink::DEMAND);
            }
        }
    }
    let land = inside.iter().filter(|&&inside| inside).count().max(inside.len() / 8);
    let mut ink = (TOWN_INK * land as f64) as usize;
    for &town in &scene.towns {
        let Some(dot) = view.dot_at(town) else { continue };
        if ink == 0 {
            break;
        }
        ink -= usize::from(canvas.stipple(dot, Ink::DEMAND));
    }
}

/// Bayer's ordered dither: dots below any threshold are spread evenly.
fn threshold([x, y]: [usize; 2]) -> f64 {
    let digit = |bit: usize| (((x ^ y) >> bit & 1) << 1) | (y >> bit & 1);
    ((0..4).fold(0, |rank, bit| rank << 2 | digit(bit)) as f64 + 0.5) / 256.0
}

/// Where areas are `filled` their edge is the outline, and only what is too thin to fill is drawn.
pub(super) fn outline(scene: &Scene, filled: bool, canvas: &mut Canvas) {
    // On a base map, a hull would be taken for a border.
    for ring in scene.region.iter().filter(|_| !scene.is_hull || scene.base.is_none()) {
        let mut seen = false;
        canvas.trace_ring(ring, |canvas, dot| {
            seen = true;
            if !filled {
                canvas.dot(dot, Ink::OUTLINE);
            }
        });
        let islet = ring.first().and_then(|&at| canvas.view.dot_at(at)).filter(|_| !seen);
        if let Some(dot) = islet.filter(|&dot| !canvas.is_filled(dot)) {
            canvas.stipple(dot, Ink::DEMAND);
        }
    }
}

pub(super) fn zones(scene: &Scene, canvas: &mut Canvas) {
    if scene.exclude.is_empty() {
        return;
    }
    let (view, barred) = (canvas.view, canvas.view.enclosed(&scene.exclude));
    for dot in dots(view).filter(|&[x, y]| (x + y) % 6 == 0 && barred[view.index([x, y])]) {
        canvas.dot(dot, Ink::ZONE);
    }
    for ring in &scene.exclude {
        canvas.trace_ring(ring, |canvas, dot| canvas.dot(dot, Ink::ZONE));
    }
}
