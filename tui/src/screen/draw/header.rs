//! The top line: the stages, and whether the run is going on.

use catchment_study::engine::Stage;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::method::stages;
use super::text::span;
use super::theme::{CHOSEN, FRAME, GOOD, KEY, PLAIN, QUIET, STRONG, WARM};
use crate::screen::model::Snapshot;
use crate::screen::state::{App, Page, Shown};

pub(super) fn draw(app: &App, area: Rect, out: &mut Buffer) {
    let mut left = Line::from(span(" catchment ", KEY));
    let choosing = app.page == Page::Examples;
    let Some(shown) = app.problem.as_ref().filter(|_| !choosing) else {
        left.push_span(span(" How many terminals, where, serving whom, at what cost?", QUIET));
        return left.render(area, out);
    };
    let right = status(app, &shown.snapshot);
    let trail = trail(shown);
    let room = usize::from(area.width).saturating_sub(left.width() + right.width());
    let whole = trail.iter().map(Span::width).sum::<usize>() <= room;
    left.spans.extend(trail.into_iter().filter(|stage| whole || stage.style == KEY.patch(CHOSEN)));
    let fits = left.width() + right.width() <= area.width.into();
    left.render(area, out);
    if fits {
        right.right_aligned().render(area, out);
    }
}

fn trail(shown: &Shown) -> Vec<Span<'static>> {
    let ((stages, now), mut spans) = (stages(shown), Vec::new());
    let figures = &shown.snapshot.figures;
    let never_refined = shown.snapshot.status.refined == 0.0
        && (figures.bound.is_none() || figures.bound_search.is_some());
    for (index, (name, _)) in stages.iter().enumerate() {
        let skipped = index == 3 && never_refined;
        let style = match index {
            _ if index == now => KEY.patch(CHOSEN),
            _ if index < now && !skipped => PLAIN,
            _ => FRAME,
        };
        spans.extend([span(format!(" {name} "), style), span("›", FRAME)]);
    }
    spans.pop();
    spans
}

fn status(app: &App, snapshot: &Snapshot) -> Line<'static> {
    let mut spans = Vec::new();
    if app.has_unsaved() {
        spans.push(span("unsaved  ", WARM));
    }
    let done = snapshot.status.stage == Stage::Done && snapshot.replaying.is_none();
    spans.push(match snapshot.running {
        true => span("running", GOOD.patch(STRONG)),
        false if snapshot.proving.is_some() => span("proving", GOOD.patch(STRONG)),
        false if done => span("finished", GOOD),
        false => span("paused", WARM.patch(STRONG)),
    });
    spans.push(span(format!(" {} ", app.speed.label()), QUIET));
    spans.into()
}
