//! The page, and the order of its sections.

use std::path::PathBuf;

use catchment_study::answer::Answer;
use catchment_study::evaluation::Evaluation;
use catchment_study::wording::{counted, printable};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::lead::Lead;
use super::{data, details, sections, sweep, tiers};
use crate::write::svg::Map;
use crate::write::tables::{self, title};
use crate::write::{decision, network};

/// The page can load nothing, whatever a name holds.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
const SCRIPT: &str = concat!(
    "\"use strict\";\n",
    include_str!("tables.js"),
    include_str!("paint.js"),
    include_str!("map.js")
);

/// `inputs` are the files that were read. The page names them without their folders.
pub(in crate::write) fn page(
    design: &Evaluation<'_>,
    answer: &Answer,
    map: Option<&Map<'_>>,
    lead: Lead<'_>,
    understood: &[String],
    inputs: &[PathBuf],
) -> Markup {
    let problem = &design.prepared.problem;
    let [understood, warnings] =
        [understood, &answer.warnings].map(|lines| without_folders(lines, inputs));
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title(problem)) ": " (lead.subject(answer).to_lowercase()) }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body {
                (lead.header(answer, problem))
                (alerts(answer))
                (tiers::products(design))
                @if let Some(map) = map { (explorer(answer, map)) }
                @if let Lead::Sweep(sweep) = lead { (sweep::section(sweep, problem)) }
                @if let Lead::Score(comparison) = lead {
                    section { h2 { "Side by side" } div.scroll { (decision::side_by_side(&decision::steps(comparison))) } }
                }
                (tiers::section(design, answer))
                (sections::terminals(answer))
                @for (heading, table) in network::tables(answer) { section { h2 { (heading) } div.scroll { (table) } } }
                (sections::cost_and_coverage(answer, problem))
                (sections::closures(answer))
                (details::routes(design, answer))
                (details::customers(design, answer))
                (sections::premises(answer, problem, &understood, &warnings))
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

fn without_folders(lines: &[String], inputs: &[PathBuf]) -> Vec<String> {
    let mut inputs: Vec<_> =
        inputs.iter().filter_map(|it| Some((it.to_str()?, it.file_name()?.to_str()?))).collect();
    inputs.sort_by_key(|(path, _)| std::cmp::Reverse(path.len()));
    let shorten = |line: &String| {
        inputs.iter().fold(line.clone(), |line, (path, name)| line.replace(&printable(path), name))
    };
    lines.iter().map(shorten).collect()
}

fn alerts(answer: &Answer) -> Markup {
    html! {
        @for unmet in &answer.unmet { (sections::broken_limit("This design", unmet.message.lines())) }
        @if !answer.warnings.is_empty() {
            p.note.warned { a href="#warnings" { (counted(answer.warnings.len(), "warning")) } " on the data or the design, below." }
        }
    }
}

/// The map, beside a short table that selects on it.
fn explorer(answer: &Answer, map: &Map<'_>) -> Markup {
    html! {
        div.explorer {
            div.view {
                div.tools.live {
                    button #closer type="button" aria-label="Zoom in" { "+" }
                    button #farther type="button" aria-label="Zoom out" { "−" }
                    button #whole type="button" aria-label="Show all" { "⌂" }
                    input #find type="search" list="names" placeholder="Find a terminal" aria-label="Find a terminal";
                    datalist #names {}
                }
                figure #map {
                    (map.svg)
                    canvas.live tabindex="0" aria-label="Map. Drag or use the arrow keys to move it, and scroll or use + and − to zoom." {}
                    div #tip.live hidden {}
                }
                div #card.live hidden { button #dismiss type="button" aria-label="Close" { "×" } div {} }
            }
            div.beside.live { div { (sections::brief(answer)) } }
        }
    }
}
