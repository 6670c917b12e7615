//! Checks the values of a matrix for sense, whatever its layout, and mends what can only mean one thing.

use super::labels::{Labels, loose};
use super::values::Pairs;
use crate::read::error::quoted;
use crate::read::notes::{Notes, counted};

/// Nines, and the greatest numbers of the usual types. No real value is exactly one of these.
const MARKERS: [f64; 10] = [
    999_999.0,
    9_999_999.0,
    99_999_999.0,
    999_999_999.0,
    9_999_999_999.0,
    i32::MAX as f64,
    u32::MAX as f64,
    i64::MAX as f64,
    f32::MAX as f64,
    3.402_823_5e38,
];
/// These may be real, unless they are several times as great as every other value.
const SMALL_MARKERS: [f64; 5] = [999.0, 9999.0, 99_999.0, i16::MAX as f64, u16::MAX as f64];
/// Of the labels with very few pairs, this many are compared with all the others.
const MOST_SUSPECTS: usize = 20;

pub(super) fn check(pairs: &mut Pairs<'_>, notes: &mut Notes) {
    remove_markers(pairs, notes);
    complete_square(pairs, notes);
    warn_of_zeros(pairs, notes);
    let mut of_sites = vec![0; pairs.sites.len()];
    pairs
        .rows
        .iter()
        .flat_map(|row| row.pairs())
        .for_each(|(site, _)| of_sites[site as usize] += 1);
    let of_customers: Vec<usize> = pairs.rows.iter().map(|row| row.values.len()).collect();
    let split = misspelt(pairs.sites, &of_sites, of_customers.len())
        .or_else(|| misspelt(pairs.customers, &of_customers, of_sites.len()));
    if let Some(both) = split {
        let both = both.map(quoted).join(" and ");
        notes.warn(format!("{both} are read as two places; if they are one, write them alike"));
    }
}

/// Whether a value can only mean that there is no route.
pub(crate) fn is_marker(value: f64) -> bool {
    value >= MARKERS[0] && MARKERS.contains(&value)
}

/// Takes out the numbers by which programs say that there is no route.
fn remove_markers(pairs: &mut Pairs<'_>, notes: &mut Notes) {
    let greatest = pairs.values().fold(0.0, f64::max);
    let next = pairs.values().filter(|&value| value < greatest).fold(0.0, f64::max);
    let is_apart = |ratio: f64| next > 0.0 && greatest >= ratio * next;
    let small = (SMALL_MARKERS.contains(&greatest) && is_apart(3.0)).then_some(greatest);
    let is_marker = |value: f64| Some(value) == small || is_marker(value);
    let marker = pairs.values().find(|&value| is_marker(value));
    if let Some(marker) = marker {
        let count = counted(pairs.values().filter(|&value| is_marker(value)).count(), "pair");
        notes.warn(format!(
            "{marker} is taken to mean no route, so {count} cannot be served; leave such cells \
             empty, or if it is a real value, change its last digit"
        ));
        for index in 0..pairs.rows.len() {
            pairs.rows[index] = pairs.row(pairs.rows[index].pairs().filter(|it| !is_marker(it.1)));
        }
    } else if is_apart(50.0) {
        notes.warn(format!(
            "{greatest} is priced as it stands, though no other value is above {next}; if it means \
             no route, leave such cells empty"
        ));
    }
}

/// Where both sides have the same places, fills in a missing diagonal or a missing triangle.
fn complete_square(pairs: &mut Pairs<'_>, notes: &mut Notes) {
    let sites = 0..pairs.sites.len() as u32;
    // The labels of each place: as a site, and as a customer.
    let places: Vec<[u32; 2]> = sites.filter_map(|it| Some([it, pairs.as_customer(it)?])).collect();
    let (count, longer) = (places.len(), pairs.sites.len().max(pairs.customers.len()));
    if count + 1 < longer || count < 2 || longer < 3 {
        return;
    }
    let is_given = |from: [u32; 2], to: [u32; 2]| pairs.get(from[0], to[1]).is_normal();
    let mut directions = (0..count).flat_map(|a| (0..a).map(move |b| [a, b])).map(|ends| {
        let [a, b] = ends.map(|end| places[end]);
        u64::from(is_given(a, b)) + u64::from(is_given(b, a))
    });
    let one_way = directions.try_fold(0, |sum, given| (given < 2).then_some(sum + given));
    let all = count as u64 * (count as u64 - 1) / 2;
    let is_half = one_way.is_some_and(|given| 10 * given >= 9 * all);
    let lacks_diagonal = places.iter().all(|place| pairs.get(place[0], place[1]).is_infinite());
    if count < longer {
        if is_half && count > 2 || lacks_diagonal {
            notes.warn(
                "seems to lack its diagonal, or to give each pair in one direction only; the \
                 missing pairs cannot be served, so add them",
            );
        }
        return;
    }
    if is_half {
        notes.warn("gives each pair in one direction only, so the other is taken to be the same");
    }
    if lacks_diagonal {
        notes.warn("has no diagonal, so the value from a place to itself is taken to be 0");
    }
    if is_half || lacks_diagonal {
        let value = |from: [u32; 2], to: [u32; 2]| match from == to {
            true if lacks_diagonal => 0.0,
            false if is_half && is_given(to, from) => pairs.get(to[0], from[1]),
            _ => pairs.get(from[0], to[1]),
        };
        let row = |&to: &[u32; 2]| pairs.row(places.iter().map(|&from| (from[0], value(from, to))));
        let rows: Vec<_> = places.iter().map(row).collect();
        places.iter().zip(rows).for_each(|(place, row)| pairs.rows[place[1] as usize] = row);
    }
}

/// A place is at no distance from itself. More zeros than that may stand for missing pairs.
fn warn_of_zeros(pairs: &Pairs<'_>, notes: &mut Notes) {
    let (mut zeros, mut example) = (vec![0_usize; pairs.sites.len()], None);
    for (customer, row) in (0..).zip(&pairs.rows) {
        for (index, (site, _)) in row.pairs().filter(|pair| pair.1 == 0.0).enumerate() {
            zeros[site as usize] += 1;
            let is_extra = index > 0 || zeros[site as usize] > 1;
            example = example.or(is_extra.then_some((site, customer)));
        }
    }
    if let Some((site, customer)) = example {
        notes.warn(format!(
            "has 0 for {}, such as {} to {}, which are served at no cost; if 0 means no route, \
             leave such cells empty",
            counted(zeros.iter().sum(), "pair"),
            quoted(pairs.sites.name(site)),
            quoted(pairs.customers.name(customer))
        ));
    }
}

/// Two `labels` that are nearly the same, and whose `counts` of pairs would fit one full row of `most`.
fn misspelt<'l>(labels: &'l Labels, counts: &[usize], most: usize) -> Option<[&'l str; 2]> {
    let partial = labels.all().map(|(index, name)| (counts[index as usize], name, loose(name)));
    let mut partial: Vec<_> = partial.filter(|label| label.0 < most).collect();
    partial.sort_by_key(|label| label.0);
    let digits = |text: &str| text.replace(|letter: char| !letter.is_numeric(), "");
    let is_slip = |rare: &str, usual: &str| {
        let longer = rare.len().max(usual.len());
        longer <= 64
            && digits(rare) == digits(usual)
            && strsim::osa_distance(rare, usual) <= (longer / 2).min(1 + longer / 8)
    };
    partial.iter().enumerate().take(MOST_SUSPECTS).find_map(|(index, (count, name, form))| {
        let mut others = partial[index + 1..].iter().filter(|other| count + other.0 <= most);
        let other =
            others.find(|other| *form == other.2 || *count < other.0 && is_slip(form, &other.2))?;
        Some([*name, other.1])
    })
}
