//! The countries, each with its data, which is unpacked when first asked for.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::fmt;
use std::sync::{LazyLock, OnceLock};

use super::postal::Codes;
use super::regions::Regions;
use super::spelling::key;
use super::towns::{self, Index, Town};
use crate::archive::{Block, Columns};
use crate::polygon::Bounds;

/// By the two letters of a code. Naming a place needs a few countries, and not the list of all.
static BY_CODE: [OnceLock<Box<Country>>; 26 * 26] = [const { OnceLock::new() }; _];

static COUNTRIES: LazyLock<Vec<&Country>> = LazyLock::new(|| {
    let columns = Columns::of("countries").leak();
    let (lines, people) = (columns.text(), columns.numbers());
    let country = |(names, people): (&'static str, i64)| {
        let country = Country::of_code(names.split('\t').next()?)?;
        country.listing.get_or_init(|| (names, people.max(1000) as f64));
        Some(country)
    };
    lines.lines().zip(people).filter_map(country).collect()
});

/// Where two countries share a name, it means the one for which it comes first.
static BY_NAME: LazyLock<HashMap<String, &Country>> = LazyLock::new(|| {
    let ranked =
        |&it: &&'static Country| it.listing().0.split('\t').enumerate().map(move |name| (name, it));
    let mut all: Vec<_> = COUNTRIES.iter().flat_map(ranked).collect();
    all.sort_by_key(|&((rank, _), _)| Reverse(rank));
    all.into_iter().map(|((_, name), country)| (key(name), country)).collect()
});

#[derive(Default)]
pub struct Country {
    code: &'static str,
    /// Its ISO code, its English name, and then others, with tabs between them; and its people.
    listing: OnceLock<(&'static str, f64)>,
    codes: OnceLock<Codes>,
    states: OnceLock<Regions>,
    tiers: [OnceLock<Vec<Town>>; 2],
    /// The box around each run of a tier's towns.
    boxes: [OnceLock<Vec<Bounds>>; 2],
    index: OnceLock<Index>,
}

/// The kinds of block that hold places of 5,000 people or more, and the others.
pub(super) const TIERS: [&str; 2] = ["towns", "villages"];

const TERRITORIES: [(&str, &str); 4] = [
    ("CN", "HK MO"),
    ("FR", "GF GP MQ NC PF RE YT"),
    ("NL", "AW BQ CW SX"),
    ("US", "AS GU MP PR VI"),
];

impl Country {
    /// By its ISO code of two or three letters, or its name in its own or a widespread language.
    pub fn named(typed: &str) -> Option<&'static Self> {
        BY_NAME.get(&key(typed)).copied()
    }

    /// As [`Self::named`], but for a cell that can only be a country. It may have the form of state
    /// after the name, as in the lists of the ISO and the World Bank: `Iran, Islamic Republic of`.
    pub fn in_cell(typed: &str) -> Option<&'static Self> {
        Self::named(typed).or_else(|| {
            let (name, form) = typed.split_once([',', '('])?;
            match (key(name).as_str(), key(form).contains("dem")) {
                ("congo", true) => Self::named("CD"),
                ("korea", true) => Self::named("KP"),
                ("korea", false) => Self::named("KR"),
                _ => Self::named(&format!("{form} {name}")).or_else(|| Self::named(name)),
            }
        })
    }

    /// Those that have codes of their own, but that an address may count as part of this one.
    pub(super) fn territories(&self) -> impl Iterator<Item = &'static Self> {
        let codes = TERRITORIES.iter().filter(|it| it.0 == self.code());
        codes.flat_map(|it| it.1.split(' ')).filter_map(Self::named)
    }

    pub fn has_postal_codes(&self) -> bool {
        Block::named(&format!("postal/{}", self.code())).is_some()
    }

    pub(super) fn of_code(code: &'static str) -> Option<&'static Self> {
        let &[first @ b'A'..=b'Z', second @ b'A'..=b'Z'] = code.as_bytes() else { return None };
        let slot = &BY_CODE[usize::from(first - b'A') * 26 + usize::from(second - b'A')];
        Some(slot.get_or_init(|| Box::new(Self { code, ..Self::default() })))
    }

    pub(super) fn all() -> &'static [&'static Self] {
        &COUNTRIES
    }

    fn listing(&self) -> (&'static str, f64) {
        LazyLock::force(&COUNTRIES);
        self.listing.get().copied().unwrap_or_default()
    }

    pub(super) fn people(&self) -> f64 {
        self.listing().1
    }

    pub fn code(&self) -> &str {
        self.code
    }

    pub fn name(&self) -> &str {
        self.listing().0.split('\t').nth(1).unwrap_or_default()
    }

    pub(super) fn codes(&'static self) -> &'static Codes {
        self.codes.get_or_init(|| Codes::unpack(self.code()))
    }

    pub(super) fn states(&self) -> &Regions {
        self.states.get_or_init(|| Regions::new(self.block("states").text()))
    }

    pub(super) fn tier(&self, tier: usize) -> &[Town] {
        self.tiers[tier].get_or_init(|| towns::unpack(self.block(TIERS[tier])))
    }

    /// A tier's towns in short runs, each with its box. They are listed by state, so boxes are small.
    pub(super) fn runs(&self, tier: usize) -> impl Iterator<Item = (&[Town], &Bounds)> {
        let runs = self.tier(tier).chunks(32);
        let around = |run: &[Town]| Bounds::of(run.iter().map(|town| town.at));
        runs.clone().zip(self.boxes[tier].get_or_init(|| runs.filter_map(around).collect()))
    }

    pub(super) fn towns(&self) -> impl Iterator<Item = &Town> {
        self.tier(0).iter().chain(self.tier(1))
    }

    pub(super) fn town(&self, number: u32) -> &Town {
        let (large, number) = (self.tier(0), number as usize);
        large.get(number).unwrap_or_else(|| &self.tier(1)[number - large.len()])
    }

    pub(super) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self.code(), self.towns()))
    }

    /// Whether `typed` names one of its states or counties.
    pub(super) fn has_region(&self, typed: &str) -> bool {
        !(self.states().named(typed).is_empty() && self.index().counties.named(typed).is_empty())
    }

    fn block(&self, kind: &str) -> Columns {
        Columns::of(&format!("{kind}/{}", self.code()))
    }
}

impl PartialEq for Country {
    fn eq(&self, other: &Self) -> bool {
        self.code() == other.code()
    }
}

impl fmt::Debug for Country {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.code())
    }
}
