//! Finds the terminal that serves a place.

use super::rough::RoughPartition;
use crate::arithmetic::sqrt;
use crate::design::{Design, Placed, Rule, SURCHARGE_UNIT};
use crate::features::STORED;
use crate::geometry::{Exact, Point};
use crate::model::Model;
use crate::problem::Norm;

/// A tile with more contenders than this is searched place by place.
const CONTENDERS: usize = 12;
/// Distances this close are equal. On a street grid whole quadrants can tie, and rounding would
/// speckle them.
const TIE_UNITS: f64 = 1e-5;

#[derive(Clone, Copy)]
pub(crate) struct Partition<'p> {
    pub model: &'p Model<'p>,
    pub design: &'p Design<'p>,
}

#[derive(Clone, Copy)]
struct Contender {
    index: u32,
    surcharge_units: i32,
    lifted: [f64; 3],
}

/// The terminals that may serve some place of a tile; none if there are too many to list.
#[derive(Default)]
pub(crate) struct Contenders {
    list: heapless::Vec<Contender, CONTENDERS>,
    /// The best terminal for the last tile. Its score bounds the search for the next from the start.
    leader: u32,
    /// The nearest of them serves a place, since they have one surcharge.
    is_level: bool,
}

impl Contenders {
    /// The terminal that serves the whole tile, if one does.
    pub(super) fn sole(&self) -> Option<u32> {
        self.list.first().filter(|_| self.list.len() == 1).map(|only| only.index)
    }

    /// Compares squares, without a root or a branch. It leaves ties to the full comparison.
    #[inline(always)]
    fn clearly_nearest(&self, at: [f64; 3]) -> Option<&Contender> {
        (STORED && self.is_level).then_some(())?;
        let (mut nearest, mut least, mut second) = (0, f64::MAX, f64::MAX);
        for (slot, contender) in self.list.iter().enumerate() {
            let [x, y, z] = [0, 1, 2].map(|axis| at[axis] - contender.lifted[axis]);
            let square = x * x + y * y + z * z;
            let (low, high) = if square < least { (square, least) } else { (least, square) };
            nearest = if square < least { slot } else { nearest };
            (least, second) = (low, if high < second { high } else { second });
        }
        self.list.get(nearest).filter(|_| second > least * (1.0 + TIE_UNITS) + 1.0)
    }
}

impl Partition<'_> {
    /// The terminal that serves `at`, and its distance in frame units.
    pub fn owner(&self, at: Exact) -> (u32, f64) {
        match self.rough() {
            Some(rough) => {
                let (owner, distance) = rough.owner(&[], Point::round(at));
                (owner, distance.into())
            }
            None => self.owner_among(&Contenders::default(), at),
        }
    }

    #[inline(always)]
    pub(super) fn rough(&self) -> Option<RoughPartition<'_>> {
        let (model, design) = (self.model, self.design);
        (model.frugal() && model.frame.is_flat())
            .then_some(RoughPartition { design, norm: model.frame.norm })
    }

    /// Replaces the list. It is lent and not returned, because a copy would double the stack.
    #[inline(never)]
    pub fn contenders(&self, centre: Exact, radius: f64, contenders: &mut Contenders) {
        let Contenders { list, leader, is_level } = contenders;
        let mut seen = heapless::Vec::<(u32, f64), { 2 * CONTENDERS }>::new();
        let mut complete = true;
        let bound = self.scan(centre, radius, leader, |index, least, bound| {
            if seen.is_full() && complete {
                seen.retain(|&(_, least)| least <= bound);
            }
            complete &= seen.push((index, least)).is_ok();
        });
        seen.retain(|&(_, least)| least <= bound);
        if !complete || seen.len() > CONTENDERS {
            seen.clear();
        }
        // The next tile mostly has the same ones.
        if !seen.iter().map(|it| it.0).eq(list.iter().map(|it| it.index)) {
            list.clear();
            seen.iter().for_each(|&(index, _)| _ = list.push(self.contender(index)));
            *is_level = STORED
                && self.design.rule == Rule::Surcharge
                && self.model.frame.norm.built() == Norm::Euclidean
                && list.iter().all(|it| it.surcharge_units == list[0].surcharge_units);
        }
    }

    pub fn owner_among(&self, contenders: &Contenders, at: Exact) -> (u32, f64) {
        let frame = &self.model.frame;
        let lifted = frame.lift(at);
        let (index, chord) = match contenders.clearly_nearest(lifted) {
            Some(nearest) => (nearest.index, frame.chord(lifted, nearest.lifted)),
            None => self.best_among(contenders, at, lifted),
        };
        let owner = (index, frame.arc(chord));
        let limits = &self.model.problem.limits;
        if limits.apply()
            && self.design.rule == Rule::Surcharge
            && limits.is_beyond(owner.1 * frame.travel)
        {
            return self.within_limit(at).unwrap_or(owner);
        }
        owner
    }

    /// The terminal of least score, and its chord.
    fn best_among(&self, contenders: &Contenders, at: Exact, lifted: [f64; 3]) -> (u32, f64) {
        let mut best: Option<(u32, i32, f64)> = None;
        let mut consider = |contender: &Contender| {
            let chord = self.model.frame.chord(lifted, contender.lifted);
            let entry = (contender.index, contender.surcharge_units, chord);
            if best.is_none_or(|best| self.beats(entry, best, at)) {
                best = Some(entry);
            }
        };
        if contenders.list.is_empty() {
            let leader = &mut { contenders.leader };
            self.scan(at, 0.0, leader, |index, _, _| consider(&self.contender(index)));
        } else {
            for contender in &contenders.list {
                consider(contender);
            }
        }
        best.map_or((0, 0.0), |(index, _, chord)| (index, chord))
    }

    /// The terminal of least score among those within the distance limit.
    fn within_limit(&self, at: Exact) -> Option<(u32, f64)> {
        let (frame, limits) = (&self.model.frame, &self.model.problem.limits);
        let reach = limits.distance? / frame.travel / frame.least_scale + 8.0;
        let (point, mut best) = (Point::round(at), None);
        let mut search = self.design.tree.search(point);
        while let Some(leaf) =
            search.leaf(|node| node.gap(point).square(frame.norm) as f64 <= reach * reach)
        {
            for contender in leaf.iter().map(|&index| self.contender(index)) {
                let entry = (
                    contender.index,
                    contender.surcharge_units,
                    frame.chord(frame.lift(at), contender.lifted),
                );
                if !limits.is_beyond(frame.arc(entry.2) * frame.travel)
                    && best.is_none_or(|best| self.beats(entry, best, at))
                {
                    best = Some(entry);
                }
            }
        }
        best.map(|(index, _, chord)| (index, frame.arc(chord)))
    }

    /// Compares two terminals, each with its surcharge and chord. Ties go to the lower index.
    #[inline(always)]
    fn beats(&self, one: (u32, i32, f64), other: (u32, i32, f64), at: Exact) -> bool {
        let frame = &self.model.frame;
        match self.design.rule {
            Rule::Radius => {
                let point = Point::round(at);
                let (a, b) = (self.design.get(one.0), self.design.get(other.0));
                // d² is at most 2⁶² and r² at most 2⁵⁸, so the product fits 128 bits.
                let weigh = |near: &Placed, far: &Placed| {
                    let square = point.minus(near.at).square(frame.norm).cast_unsigned();
                    u128::from(square) * u128::from(i64::from(far.radius).pow(2).cast_unsigned())
                };
                (weigh(&a, &b), one.0) < (weigh(&b, &a), other.0)
            }
            Rule::Surcharge if one.1 == other.1 && (one.2 - other.2).abs() < TIE_UNITS => {
                one.0 < other.0
            }
            Rule::Surcharge if one.1 == other.1 => one.2 < other.2,
            Rule::Surcharge => {
                let lead = f64::from(one.1 - other.1) * SURCHARGE_UNIT;
                (frame.arc(one.2) + lead, one.0) < (frame.arc(other.2), other.0)
            }
        }
    }

    fn contender(&self, index: u32) -> Contender {
        let terminal = self.design.get(index);
        let lifted = self.model.frame.lift(self.model.position(&terminal));
        Contender { index, surcharge_units: terminal.surcharge_units, lifted }
    }

    /// Visits at least every terminal that serves a place within `radius` of `centre`, with the
    /// least score that it can have there and the bound so far. Returns a score that the owner of
    /// no such place exceeds. `leader` is a guess at the terminal that gives it, and is corrected.
    fn scan(
        &self,
        centre: Exact,
        radius: f64,
        leader: &mut u32,
        mut visit: impl FnMut(u32, f64, f64),
    ) -> f64 {
        let (frame, rule) = (&self.model.frame, self.design.rule);
        let point = Point::round(centre);
        // Rounding moves the centre and a terminal by less than two units each.
        let radius = radius + 4.0;
        let (shrink, grow) = (frame.least_scale, 1.0 / frame.least_scale);
        let score = |distance: f64, scale: f64, reach: i32| match rule {
            Rule::Radius => distance / f64::from(reach),
            Rule::Surcharge => distance * scale - f64::from(reach) * SURCHARGE_UNIT,
        };
        // The inverse of the least score, with a unit to spare. It takes no root.
        let within = |square: i64, reach: i32, bound: f64| {
            let farthest = match rule {
                Rule::Radius => bound * f64::from(reach),
                Rule::Surcharge => (bound + f64::from(reach) * SURCHARGE_UNIT) * grow,
            } + 1.0;
            farthest >= 0.0 && square as f64 <= (farthest + radius) * (farthest + radius)
        };
        let square_and_reach = |index| {
            let (at, reach) = self.design.place_and_reach(index);
            (point.minus(at).square(frame.norm), reach)
        };
        let (square, reach) = square_and_reach(*leader);
        let mut bound = score(sqrt(square as f64) + radius, grow, reach);
        let mut search = self.design.tree.search(point);
        while let Some(leaf) =
            search.leaf(|node| within(node.gap(point).square(frame.norm), node.reach, bound))
        {
            for &index in leaf {
                let (square, reach) = square_and_reach(index);
                if within(square, reach, bound) {
                    let distance = sqrt(square as f64);
                    let most = score(distance + radius, grow, reach);
                    if most < bound {
                        (bound, *leader) = (most, index);
                    }
                    visit(index, score((distance - radius).max(0.0), shrink, reach), bound);
                }
            }
        }
        bound
    }
}
