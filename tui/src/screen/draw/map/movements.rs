//! Flows in the colour of their product, and routes in that of their terminal.

use super::canvas::Canvas;
use crate::screen::draw::theme::Ink;
use crate::screen::model::{COLOURS, FlowLine};
use crate::screen::state::Shown;

/// Deliveries are drawn only while they take less than this share of the dots.
const DELIVERY_INK: f64 = 0.25;

pub(super) fn routes(shown: &Shown, canvas: &mut Canvas) {
    for (terminal, course) in &shown.snapshot.priced.movements.routes {
        let ink = if shown.selected == Some(*terminal) {
            Ink::PICKED
        } else {
            Ink::coloured(shown.snapshot.colour(*terminal), true)
        };
        canvas.line(course, ink);
    }
}

/// Supply is a full line, and a delivery is dotted. With a terminal selected, only its own are drawn.
pub(super) fn flows(shown: &Shown, canvas: &mut Canvas) {
    let flows = shown.snapshot.priced.movements.flows.iter().filter(|flow| {
        shown.product.is_none_or(|it| it == flow.product)
            && shown.period.is_none_or(|it| it == flow.period)
            && (shown.selected.is_none() || flow.terminals.contains(&shown.selected))
    });
    let (deliveries, supply): (Vec<&FlowLine>, Vec<_>) =
        flows.partition(|flow| flow.terminals[1].is_none());
    let mut dots = 0.0;
    deliveries.iter().for_each(|flow| canvas.trace(flow.ends, |_, _| dots += 1.0 / 3.0));
    let has_room = dots < DELIVERY_INK * canvas.view.dots.iter().product::<usize>() as f64;
    for flow in deliveries.into_iter().filter(|_| has_room).chain(supply) {
        let colour = match (shown.scene.products.is_empty(), flow.terminals) {
            (true, [Some(terminal), _] | [_, Some(terminal)]) => shown.snapshot.colour(terminal),
            _ => (flow.product as usize % COLOURS) as u8,
        };
        let (every, mut passed) = (if flow.terminals[1].is_some() { 1 } else { 3 }, 0);
        canvas.trace(flow.ends, |canvas, dot| {
            passed += 1;
            if passed % every == 0 {
                canvas.dot(dot, Ink::coloured(colour, true));
            }
        });
    }
}
