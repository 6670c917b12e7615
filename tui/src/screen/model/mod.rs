//! What the worker and the screen tell each other. It is plain data, and holds no solver.

mod message;
mod scene;
mod snapshot;
mod view;

pub(super) use message::{Edit, Ending, Event, Goal, Report, Request, Speed, Writing};
pub(super) use scene::{Scene, Shades, Shape};
pub(super) use snapshot::{
    Areas, Broken, COLOURS, FlowLine, Movements, Priced, Row, Sample, Snapshot, Swept,
};
pub(super) use view::{Camera, View};
