//! Raises the Lagrangian bound of one domain by the volume algorithm (Barahona and Anbil, 2000).

use super::relaxation::Relaxation;
use crate::model::{Counts, Design, Domain, Model};

/// A step's factor grows by this when it raises the bound.
const GROWTH: f64 = 1.3;
/// It shrinks by this after so many steps in a row that do not.
const SHRINKAGE: f64 = 0.66;
const PATIENCE: u32 = 5;

pub(crate) struct Ascent {
    pub domain: Domain,
    counts: Vec<Counts>,
    /// The best multipliers, and their bound.
    pub centre: Vec<f64>,
    pub bound: f64,
    trial: Vec<f64>,
    /// A running mean of the subgradients.
    direction: Vec<f64>,
    /// The share of the way to the target that a step aims at.
    pub factor: f64,
    failures: u32,
    pub iterations: u32,
    /// Running means of how far each facility is open, by period, and at each size.
    pub open: Vec<Vec<f64>>,
    pub sizes: Vec<f64>,
    /// The greatest weight of a new solution in the means.
    pub weight: f64,
}

impl Ascent {
    /// Nothing, if no design of the domain keeps the rules.
    pub fn new(
        model: &Model,
        relaxation: &mut Relaxation,
        domain: Domain,
        centre: Vec<f64>,
        work: &mut u64,
    ) -> Option<Self> {
        let counts = (0..model.blocks.len()).map(|period| Counts::new(model, &domain, period));
        let counts: Vec<Counts> = counts.collect::<Option<_>>()?;
        let covers = model.rules.iter().flat_map(|rules| rules.covers());
        *work += covers.flat_map(|cover| &cover.members).map(|it| it.len() as u64).sum::<u64>();
        let bound = relaxation.evaluate(model, (&domain, &counts), &centre, true, work);
        let mut ascent = Self {
            open: vec![vec![0.0; model.facilities.len()]; counts.len()],
            sizes: vec![0.0; model.size_starts[model.facilities.len()]],
            direction: relaxation.gradient.clone(),
            trial: centre.clone(),
            factor: 0.03,
            weight: 0.2,

            failures: 0,
            iterations: 0,
            domain,
            counts,
            centre,
            bound,
        };
        ascent.average(model, &relaxation.selection.design, 1.0);
        Some(ascent)
    }

    fn average(&mut self, model: &Model, design: &Design, weight: f64) {
        for (means, open) in self.open.iter_mut().zip(&design.open) {
            means
                .iter_mut()
                .zip(open)
                .for_each(|(mean, &is)| *mean += weight * (f64::from(is) - *mean));
        }
        self.sizes.iter_mut().for_each(|mean| *mean *= 1.0 - weight);
        for facility in (0..design.sizes.len()).filter(|&it| design.ever_opens(it)) {
            self.sizes[model.size_starts[facility] + design.sizes[facility]] += weight;
        }
    }

    /// One step towards a bound of `target`. It is false if the multipliers cannot improve.
    pub fn iterate(
        &mut self,
        model: &Model,
        relaxation: &mut Relaxation,
        target: f64,
        work: &mut u64,
    ) -> bool {
        let (floors, steps) = (&relaxation.multipliers.floors, &relaxation.multipliers.steps);
        let mut norm = 0.0;

        for (((&direction, centre), floor), step) in
            self.direction.iter().zip(&self.centre).zip(floors).zip(steps)
        {
            norm +=
                if direction > 0.0 || centre > floor { direction * direction * step } else { 0.0 };
        }
        let length = self.factor * (target - self.bound) / norm;
        if !(length.is_finite() && length > 0.0) || self.factor < 1e-5 {
            return false;
        }
        for (at, trial) in self.trial.iter_mut().enumerate() {
            *trial = (self.centre[at] + length * steps[at] * self.direction[at]).max(floors[at]);
        }
        let bound =
            relaxation.evaluate(model, (&self.domain, &self.counts), &self.trial, false, work);

        let (floors, steps) = (&relaxation.multipliers.floors, &relaxation.multipliers.steps);
        let (mut along, mut square) = (0.0, 0.0);
        for (at, &gradient) in relaxation.gradient.iter().enumerate() {
            if self.trial[at] > floors[at] || self.direction[at] > 0.0 {
                along += gradient * self.direction[at] * steps[at];
                square += gradient * gradient * steps[at];
            }
        }
        // The weight that makes the new direction shortest, within limits.
        let shortest = (norm - along) / (norm - 2.0 * along + square);
        let weight = shortest.max(0.1 * self.weight).min(self.weight);
        for (direction, gradient) in self.direction.iter_mut().zip(&relaxation.gradient) {
            *direction += weight * (gradient - *direction);
        }
        self.average(model, &relaxation.selection.design, weight);
        *work += 5 * self.trial.len() as u64;
        self.iterations += 1;

        if bound > self.bound {
            std::mem::swap(&mut self.centre, &mut self.trial);
            (self.bound, self.failures) = (bound, 0);
            self.factor = (self.factor * GROWTH).min(2.0);
        } else {
            self.failures += 1;
            if self.failures >= PATIENCE {
                (self.factor, self.failures) = (self.factor * SHRINKAGE, 0);
            }
        }
        true
    }

    /// Leaves the relaxation's selection and penalties as they are at the best multipliers.
    pub fn settle(&self, model: &Model, relaxation: &mut Relaxation, work: &mut u64) {
        relaxation.evaluate(model, (&self.domain, &self.counts), &self.centre, true, work);
    }

    /// The size at which a facility has mostly been open.
    pub fn usual_size(&self, model: &Model, facility: usize) -> usize {
        let mean = |size: usize| self.sizes[model.size_starts[facility] + size];
        let sizes = self.domain.sizes[facility].clone();
        sizes.max_by(|&a, &b| mean(a).total_cmp(&mean(b))).unwrap_or(0)
    }
}
