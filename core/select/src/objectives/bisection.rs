//! Bisection for the least value that gives a design, where a trial may end undecided.

/// What a trial showed.
pub(crate) enum Verdict {
    /// There is a design at this value, which is no more than the one tried.
    Found(f64),
    /// There is none below this value, which is more than the one tried.
    NoneBelow(f64),
    Undecided,
}

/// Undecided trials send one sweep up, to find designs, and the next down, to raise the bound. Each
/// pair of sweeps gives its trials more work than the last.
pub(crate) struct Bisection {
    /// No value below this gives a design.
    pub low: f64,
    /// This one does.
    pub high: f64,
    /// The work for one trial.
    pub work: u64,
    range: [f64; 2],
    upward: bool,
    undecided: u32,
    tried: f64,
}

impl Bisection {
    pub fn new(low: f64, high: f64, work: u64) -> Self {
        Self { low, high, work, range: [low, high], upward: true, undecided: 0, tried: low }
    }

    /// The value to try next, unless the least is known.
    pub fn next(&mut self) -> Option<f64> {
        if self.range[0] >= self.range[1] || self.undecided == 3 {
            self.upward = !self.upward;
            self.work = self.work.saturating_mul(if self.upward { 3 } else { 1 });
            (self.range, self.undecided) = ([self.low, self.high], 0);
        }
        let [from, to] = self.range;
        let middle = from + (to - from) / 2.0;
        self.tried = if middle < to { middle } else { from };
        (self.low < self.high).then_some(self.tried)
    }

    /// Takes the verdict on the last value.
    pub fn record(&mut self, verdict: Verdict) {
        match verdict {
            Verdict::Found(value) => self.high = self.high.min(value),
            Verdict::NoneBelow(value) => self.low = value,
            Verdict::Undecided => {
                self.range[usize::from(!self.upward)] = self.tried;
                self.undecided += 1;
            }
        }
        self.range = [self.range[0].max(self.low), self.range[1].min(self.high)];
    }
}
