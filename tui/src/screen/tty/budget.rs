//! Spaces frames so that a slow connection keeps up.

use std::time::{Duration, Instant};

/// The rate for a window of 80×24. A larger one has more in proportion, up to four times as much.
const BYTES_PER_SECOND: f64 = 36_000.0;
/// The least time between any two frames.
const GAP: Duration = Duration::from_millis(16);
/// Frames that answer the user never wait, but the others pay for them, up to this.
const MOST_DEBT: Duration = Duration::from_secs(1);

pub(super) struct Budget {
    last_frame: Instant,
    /// When the bytes that were sent have had their time.
    paid_at: Instant,
}

impl Budget {
    pub fn new(now: Instant) -> Self {
        Self { last_frame: now, paid_at: now }
    }

    pub fn ready_at(&self, for_user: bool) -> Instant {
        let earliest = self.last_frame + GAP;
        if for_user { earliest } else { earliest.max(self.paid_at) }
    }

    pub fn spend(&mut self, bytes: usize, cells: u32, now: Instant) {
        let rate = BYTES_PER_SECOND * (f64::from(cells) / (80.0 * 24.0)).clamp(1.0, 4.0);
        let owed = self.paid_at.max(now) + Duration::from_secs_f64(bytes as f64 / rate);
        (self.last_frame, self.paid_at) = (now, owed.min(now + MOST_DEBT));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_of_any_size_keep_to_the_rate_and_keys_do_not_wait() {
        for bytes in [10, 3_000, 30_000] {
            let start = Instant::now();
            let (mut budget, mut now) = (Budget::new(start), start);
            for _ in 0..100 {
                budget.spend(bytes, 80 * 24, now);
                assert_eq!(budget.ready_at(true), now + GAP);
                now = budget.ready_at(false);
            }
            assert!(100.0 * bytes as f64 / (now - start).as_secs_f64() < 40_000.0);
        }
    }
}
