//! Draws the last few places within the distance, when no single move does.
//!
//! This is row weighting, as for set cover. A place that stays out of reach grows more urgent,
//! until a station leaves others for it. Those grow urgent in turn, and so the gap travels through
//! the window until it meets a station that has reach to spare.

use super::ledger::{Ledger, Ranking};
use super::locate;
use crate::refine::trial::Trial;

/// The moves tried for each station.
const ROUNDS: u32 = 16;

/// Says whether every place has come within reach. If not, the stations are left wherever they got.
pub(super) fn cover(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>) -> bool {
    let reach = trial.context.terms.reach;
    for place in 0..ledger.places() {
        ledger.urgency.set(place, if ledger.weight.get(place) > 0.0 { 1.0 } else { 0.0 });
    }
    for _ in 0..ROUNDS * trial.count {
        ledger.choose(&Ranking::of(trial), None);
        ledger.owner.copy_from_slice(ledger.choice);
        let (mut strays, mut drawn) = (0, 0);
        for place in 0..ledger.places() {
            if ledger.distance(ledger.owner[place as usize], place) > reach
                && ledger.weight.get(place) > 0.0
            {
                ledger.urgency.update(place, |urgency| *urgency += 1.0);
                strays += 1;
                drawn = if trial.random.one_in(strays) { place } else { drawn };
            }
        }
        ledger.spend(2);
        if strays == 0 {
            return true;
        }
        // Mostly the nearest station answers, but any within three times the reach may.
        let mut nearest = (3.0 * reach, None);
        for station in
            (0..trial.count).filter(|&station| !trial.slot.stations.get(station).footing.pinned)
        {
            let blurred =
                ledger.distance(station, drawn) * (1.0 + trial.random.fraction() as f32) / 1.5;
            nearest = if blurred < nearest.0 { (blurred, Some(station)) } else { nearest };
        }
        if let Some(station) = nearest.1 {
            locate::reach_for(trial, ledger, station, drawn);
        }
    }
    false
}
