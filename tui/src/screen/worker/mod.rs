//! The thread that reads, solves, prices and writes, so that the screen's thread never waits.

mod areas;
mod desk;
mod files;
mod pace;
mod picture;
mod price;
mod scene;
mod session;
mod sweep;

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use catchment_study::engine::in_pool;

use super::Opener;
use super::model::{Event, Order, Report, Speed, View};
use desk::Desk;

/// Orders that have come and are not yet obeyed, and the way back to the screen.
struct Post {
    orders: Receiver<Order>,
    waiting: VecDeque<Order>,
    events: Sender<Event>,
}

impl Post {
    /// Waits for an order, but no longer than `patience`. Returns `false` if none will ever come.
    fn wait(&mut self, patience: Option<Duration>) -> bool {
        if self.waiting.is_empty() {
            match self.orders.recv_timeout(patience.unwrap_or(Duration::MAX)) {
                Ok(order) => self.waiting.push_back(order),
                Err(error) => return error == RecvTimeoutError::Timeout,
            }
        }
        true
    }

    /// The next order, but for those that a later one makes needless.
    fn next(&mut self) -> Option<Order> {
        self.waiting.extend(self.orders.try_iter());
        let is_open = |order: &Order| matches!(order, Order::Open(_));
        let mut order = self.waiting.pop_front()?;
        while is_open(&order) && self.waiting.iter().any(is_open) {
            order = self.waiting.pop_front()?;
        }
        Some(order)
    }

    /// Whether the user has asked for something that should not wait for long work to end.
    fn is_urgent(&mut self) -> bool {
        self.waiting.extend(self.orders.try_iter());
        self.waiting.iter().any(|order| !matches!(order, Order::Drawn | Order::Look(_)))
    }

    fn tell(&self, report: Report) {
        // Nobody listens once the app is ending.
        let _ = self.events.send(Event::Report(report));
    }
}

/// What the screen wants of every snapshot, whatever the problem.
#[derive(Default)]
struct Wishes {
    view: Option<View>,
    speed: Speed,
    conditions: bool,
    /// The last snapshot has not been drawn yet.
    undrawn: bool,
}

/// Obeys orders until there are no more. It uses no CPU between them unless a run is going on.
pub(super) fn serve(open: &Opener, orders: Receiver<Order>, events: Sender<Event>) {
    let mut post = Post { orders, waiting: VecDeque::new(), events };
    let (mut desk, mut wishes) = (None::<Desk>, Wishes::default());
    while post.wait(desk.as_ref().and_then(|desk| desk.rest(&wishes))) {
        in_pool(|| {
            while let Some(order) = post.next() {
                match (order, &mut desk) {
                    (Order::Open(input), _) => desk = open_desk(open, &input, &post),
                    (Order::Look(view), _) => wishes.view = Some(view),
                    (Order::Speed(speed), _) => wishes.speed = speed,
                    (Order::Examine(wanted), _) => wishes.conditions = wanted,
                    (Order::Drawn, _) => wishes.undrawn = false,
                    (order, Some(desk)) => desk.obey(order, &mut post),
                    (_, None) => {}
                }
            }
            if let Some(desk) = &mut desk {
                desk.work(&mut wishes, &mut post);
            }
        });
    }
}

fn open_desk(open: &Opener, input: &Path, post: &Post) -> Option<Desk> {
    let (desk, scene) = match open(input).and_then(Desk::new) {
        Ok(desk) => {
            let scene = Arc::clone(desk.scene());
            (Some(desk), Ok(scene))
        }
        Err(failure) => (None, Err(failure)),
    };
    post.tell(Report::Opened(input.to_owned(), scene));
    desk
}
