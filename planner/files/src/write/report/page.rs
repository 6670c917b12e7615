//! The page, and the answer at its top.

use catchment_study::analyses::Sweep;
use catchment_study::answer::Answer;
use catchment_study::evaluation::Evaluation;
use catchment_study::wording::{counted, printable};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::{data, sections, sweep};
use crate::write::summary;
use crate::write::svg::Map;
use crate::write::tables::{self, title};

/// The page can load nothing, whatever a name holds.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
const SCRIPT: &str = concat!(
    "\"use strict\";\n",
    include_str!("tables.js"),
    include_str!("paint.js"),
    include_str!("map.js")
);

pub(in crate::write) fn page(
    design: &Evaluation<'_>,
    answer: &Answer,
    map: Option<&Map<'_>>,
    understood: &[String],
    sweep: Option<&Sweep>,
) -> Markup {
    let problem = &design.prepared.problem;
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title(problem)) ": terminal network" }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body {
                header {
                    p.kicker { "Terminal network" }
                    h1 { (title(problem)) }
                    p.lead { (summary::sentences(answer, problem).join(" ")) }
                    p.note { (summary::certainty(answer)) }
                }
                dl.figures { @for (name, value) in summary::figures(answer, problem) { div { dt { (name) } dd { (value) } } } }
                (alerts(answer))
                @if let Some(map) = map { (explorer(answer, map)) }
                @if let Some(sweep) = sweep { (sweep::section(sweep, problem)) }
                (sections::terminals(answer))
                (sections::cost_and_coverage(answer, problem))
                (sections::closures(answer))
                (sections::premises(answer, problem, understood))
                (sections::method(answer, problem))
                footer { "Made with catchment " (env!("CARGO_PKG_VERSION")) ". " (tables::provenance(answer)) }
                @if let Some(map) = map {
                    script #data type="application/json" { (PreEscaped(data::json(design, answer, map))) }
                }
                script { (PreEscaped(SCRIPT)) }
            }
        }
    }
}

fn alerts(answer: &Answer) -> Markup {
    html! {
        @for unmet in &answer.unmet {
            aside.unmet {
                strong { "This design breaks a limit." }
                @for line in unmet.message.lines() { p { (printable(line)) } }
            }
        }
        @if !answer.warnings.is_empty() {
            p.note.warned { a href="#warnings" { (counted(answer.warnings.len(), "warning")) } " on the data or the design, below." }
        }
    }
}

/// The map, beside a short table that selects on it.
fn explorer(answer: &Answer, map: &Map<'_>) -> Markup {
    html! {
        div.explorer {
            figure #map {
                (map.svg)
                canvas.live tabindex="0" aria-label="Map. Drag or use the arrow keys to move it, and scroll or use + and − to zoom." {}
                div.tools.live {
                    button #closer type="button" aria-label="Zoom in" { "+" }
                    button #farther type="button" aria-label="Zoom out" { "−" }
                    button #whole type="button" aria-label="Show all" { "⌂" }
                }
                div #card.live hidden {}
                div #tip.live hidden {}
            }
            div.beside.live { div { (sections::brief(answer)) } }
        }
    }
}
