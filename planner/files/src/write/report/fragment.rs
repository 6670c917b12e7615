//! A design within another page, such as a notebook. It has no scripts.

use catchment_study::answer::Answer;
use catchment_study::evaluation::Evaluation;
use maud::{PreEscaped, html};

use super::sections;
use crate::write::summary;
use crate::write::svg::Map;

const STYLE: &str = ".catchment svg { max-width: min(100%, 44em); height: auto }";

/// The answer in words, and the map or else the table of terminals.
pub fn fragment(design: &Evaluation<'_>, answer: &Answer) -> String {
    let problem = &design.prepared.problem;
    let fragment = html! {
        div.catchment {
            style { (PreEscaped(STYLE)) }
            p { (summary::sentences(answer, problem).join(" ")) " " (summary::certainty(answer)) }
            @if let Some(map) = Map::of(design, answer, None) { (map.svg) }
            @else { (sections::brief(answer)) }
        }
    };
    fragment.0
}
