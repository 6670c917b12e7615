//! The map's frame: the name, the scale, the layers, and any broken limit.

use catchment_study::wording::{
    RoundNumber, counted, distance, short, signed_percent, significant,
};
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Line;

use crate::screen::draw::text::{cut, panel, span, write};
use crate::screen::draw::theme::{ALARM, FRAME, KEY, PLAIN, QUIET, WARM};
use crate::screen::layout::Panels;
use crate::screen::model::View;
use crate::screen::state::{App, Layer, Page, Shown};

pub(super) fn draw(app: &App, shown: &Shown, view: View, panels: &Panels, out: &mut Buffer) {
    let (area, zoom) = (panels.map, shown.camera.zoom);
    let remark = match zoom {
        _ if panels.cost.is_empty() => summary(shown),
        0.99..1.01 => String::new(),
        _ => format!("zoom {}×", significant(zoom, 2)),
    };
    let chosen = [(&shown.scene.products, shown.product), (&shown.scene.periods, shown.period)];
    let parts = chosen.into_iter().filter_map(|(names, index)| names.get(index? as usize));
    let name = parts.chain([&shown.scene.name]).map(String::as_str).collect::<Vec<_>>().join(", ");
    let name = cut(&name, usize::from(area.width / 2));
    panel(&name, &remark, area, true, out);
    let Some(bottom) = area.rows().next_back().filter(|_| area.height > 1) else { return };
    let bottom: Rect = bottom.inner(Margin::new(2, 0));
    let (scale, room) = (scale(shown, view), usize::from(bottom.width));
    let layers = layers(app, shown);
    let roomy = app.page == Page::Map && layers.width() + scale.width() < room;
    let left = alert(shown, room).or(roomy.then_some(layers)).unwrap_or_default();
    if left.width() + scale.width() <= room {
        write([scale.right_aligned()], bottom, out);
    }
    write([left], bottom, out);
}

/// Stands in for the readout where that is not shown.
fn summary(shown: &Shown) -> String {
    let (snapshot, cost) = (&shown.snapshot, shown.snapshot.priced.cost.total);
    let proved = snapshot.priced.bound.map(|bound| bound.brief());
    let gap = proved.or(snapshot.gap(cost).map(signed_percent)).unwrap_or_default();
    format!("N {}  cost {} {gap}", snapshot.terminals.len(), short(cost))
}

/// Broken limits, or else warnings, and the key that says more.
fn alert(shown: &Shown, room: usize) -> Option<Line<'static>> {
    let broken: Vec<&str> = shown.snapshot.priced.broken.iter().map(|it| &*it.headline).collect();
    if broken.is_empty() {
        let count = shown.scene.warnings.len();
        let warnings = span(format!(" {} ", counted(count, "warning")), WARM);
        return (count > 0).then(|| vec![span(" i", KEY), warnings].into());
    }
    let mut text = broken.join(", ");
    if text.len() + 9 > room {
        text = format!("{} not met", counted(broken.len(), "limit"));
    }
    Some(vec![span(format!(" {text} "), ALARM), span(" c", KEY), span(" why ", QUIET)].into())
}

fn layers(app: &App, shown: &Shown) -> Line<'static> {
    let entry = |(key, (layer, name)): (u32, (Layer, &str))| {
        let on = app.layers.shows(layer, &shown.snapshot);
        let (key_style, style) =
            if on { (KEY, PLAIN.fg(Default::default())) } else { (FRAME, FRAME) };
        [span(format!(" {key}"), key_style), span(format!(" {name} "), style)]
    };
    (1..).zip(Layer::ALL).flat_map(entry).collect()
}

/// A bar of a round length.
fn scale(shown: &Shown, view: View) -> Line<'static> {
    let column = 2.0 * view.dot[0];
    let most = (view.dots[0] / 8).clamp(4, 16) as f64;
    let Some(length) = RoundNumber::up_to(most * column).map(|it| it.times(1)) else {
        return Line::default();
    };
    let bar = "━".repeat((length / column).round() as usize);
    span(format!(" {bar} {} ", distance(length, shown.scene.map_unit.as_deref())), QUIET).into()
}
