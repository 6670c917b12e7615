//! A sweep over N that gives way to the user, and goes on where it left off.

use std::ops::RangeInclusive;

use catchment_geo::Position;
use catchment_study::analyses::Sweep;
use catchment_study::problem::SolverKeys;

use super::channels::Channels;
use crate::screen::model::{Report, Swept};
use catchment_study::run::{Recipe, Session};

/// What a sweep was made for: its numbers, its keys, the pins, and which sites are forced.
type Asked = (RangeInclusive<u32>, SolverKeys, Vec<Position>, Vec<Option<bool>>);

#[derive(Default)]
pub(super) struct Sweeper {
    sweep: Option<Sweep>,
    asked: Option<Asked>,
    /// How each of its rows was designed.
    recipes: Vec<Recipe>,
    working: bool,
}

impl Sweeper {
    pub fn begin(&mut self, counts: RangeInclusive<u32>, session: &Session, channels: &Channels) {
        let (run, keys) = (&session.run, Sweep::keys_for(session.problem(), *session.run.keys()));
        let mut pins = run.solution().terminals;
        pins.retain(|terminal| terminal.pinned);
        let bans = run.prepared().problem.design.sites().map(|site| site.forced).collect();
        let asked = (counts.clone(), keys, pins.iter().map(|it| it.position).collect(), bans);
        if self.asked.as_ref() != Some(&asked) {
            match run.prepared().with_pins(&pins) {
                Ok(prepared) => self.sweep = Some(Sweep::new(&prepared, keys, counts)),
                Err(error) => return channels.tell(Report::Refused(error.to_string())),
            }
            (self.asked, self.recipes) = (Some(asked), Vec::new());
        }
        self.working = true;
        self.report(channels);
    }

    pub fn pause(&mut self) {
        self.working = false;
    }

    pub fn is_working(&self) -> bool {
        self.working
    }

    /// Designs one more network, unless a request comes first.
    pub fn advance(&mut self, channels: &mut Channels) {
        let Some(sweep) = self.sweep.as_mut().filter(|_| self.working) else { return };
        match sweep.advance(&mut |_| !channels.is_urgent()) {
            Ok(Some(run)) => self.recipes.push(Recipe {
                prepared: run.prepared().clone(),
                keys: *run.keys(),
                script: run.script().clone(),
                given: run.script().actions.len(),
            }),
            Ok(None) => {}
            Err(error) => {
                self.working = false;
                channels.tell(Report::Refused(error.to_string()));
            }
        }
        self.working &= !sweep.pending().is_empty();
        self.report(channels);
    }

    fn report(&self, channels: &Channels) {
        let Some(sweep) = &self.sweep else { return };
        channels.tell(Report::Swept(Swept {
            rows: sweep.rows().to_vec(),
            best: sweep.best().map(|row| row.terminals),
            near_best: sweep.near_best(),
            working: sweep.pending().next().filter(|_| self.working),
        }));
    }

    pub fn adopt(&self, count: u32, session: &mut Session) -> Result<(), String> {
        let rows = self.sweep.as_ref().map_or(&[][..], Sweep::rows);
        let index = rows.iter().position(|row| row.terminals == count);
        session.leave_for(self.recipes[index.ok_or("That design is not ready yet.")?].clone());
        Ok(())
    }
}
