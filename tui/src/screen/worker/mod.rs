//! The thread that reads, solves, prices and writes, so that the screen's thread never waits.

mod alternatives;
mod areas;
mod channels;
mod files;
mod open_problem;
mod pace;
mod price;
mod proof;
mod scene;
mod snapshots;
mod sweep;

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};

use catchment_study::threads::in_pool;

use super::model::{Event, Report, Request};
use channels::{Channels, ViewOptions};
use open_problem::OpenProblem;
pub(crate) use open_problem::Opener;

/// Handles requests until there are no more. It uses no CPU between them unless a run is going on.
pub(super) fn serve(open: &Opener, requests: Receiver<Request>, events: Sender<Event>) {
    let mut channels = Channels { requests, waiting: VecDeque::new(), events };
    let (mut problem, mut options) = (None::<OpenProblem>, ViewOptions::default());
    while channels.wait(problem.as_ref().and_then(|problem| problem.rest(&options))) {
        in_pool(|| {
            while let Some(request) = channels.next() {
                match (request, &mut problem) {
                    (Request::Open(input), _) => problem = open_problem(open, &input, &channels),
                    (Request::NextScenario, Some(present)) => {
                        match present.next_scenario(open, &channels) {
                            Ok(next) => problem = Some(next),
                            Err(why) => channels.tell(Report::Refused(why.to_string())),
                        }
                    }
                    (Request::Look(view), _) => options.view = Some(view),
                    (Request::Speed(speed), _) => options.speed = speed,
                    (Request::Examine(wanted), _) => options.conditions = wanted,
                    (Request::Drawn, _) => options.undrawn = false,
                    (request, Some(problem)) => problem.handle(request, &mut channels),
                    (_, None) => {}
                }
            }
            if let Some(problem) = &mut problem {
                problem.work(&mut options, &mut channels);
            }
        });
    }
}

fn open_problem(open: &Opener, input: &Path, channels: &Channels) -> Option<OpenProblem> {
    let (problem, scene) =
        match open(input, None).and_then(|opened| OpenProblem::new(opened, input)) {
            Ok(problem) => {
                let scene = Arc::clone(problem.scene());
                (Some(problem), Ok(scene))
            }
            Err(failure) => (None, Err(failure)),
        };
    channels.tell(Report::Opened(input.to_owned(), scene));
    problem
}
