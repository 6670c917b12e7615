//! The `?` page: every key, the marks of the map, and the method.

use ratatui::text::Line;

use super::text::{columns, heading, span, wrapped};
use super::theme::{PLAIN, STRONG};

type Section = (&'static str, &'static [(&'static str, &'static str)]);

const COLUMN: usize = 39;

const LEFT: [Section; 2] = [
    (
        "Run",
        &[
            ("space", "run, or pause"),
            ("n N b", "one step, 25 steps, one back"),
            ("e f", "end the stage, finish the run"),
            ("< >", "slower, faster"),
            ("+ - k", "raise, lower, hold or free k"),
            ("[ ] #", "fewer, more, or any N"),
            ("S R", "new seed, restart"),
        ],
    ),
    (
        "Edit",
        &[
            ("tab", "select a terminal, or click"),
            ("←↑↓→", "move it, or drag"),
            ("a", "add one, or right-click"),
            ("p x X", "pin, remove, ban its site"),
            ("r u", "refine, undo"),
            ("s o", "save the run, write results"),
            ("q", "quit"),
        ],
    ),
];

const RIGHT: [Section; 2] = [
    (
        "Look",
        &[
            ("z Z 0", "zoom in, out, fit; or wheel"),
            ("←↑↓→", "pan, or drag"),
            ("1-9 m", "switch a layer, map only"),
            ("c t", "cost in full, table"),
            ("w", "sweep: cost against N"),
            ("v V", "next scenario, alternative"),
            ("g y", "one product, one period"),
            ("B A", "prove a bound, take its design"),
            ("i", "the input, and its warnings"),
            ("l", "list of examples"),
        ],
    ),
    (
        "Marks",
        &[
            ("● ◆ ■", "terminal, pinned, existing"),
            ("▲ ○ X", "depot, candidate, now closed"),
            ("→", "force on a disk"),
            ("red", "overlapping disk, or dashed"),
            ("hatched", "zone where none may stand"),
            ("× !", "beyond a limit, over a limit"),
            ("+", "served from another area"),
        ],
    ),
];

const METHOD: [(&str, &str); 5] = [
    (
        "Estimate",
        "Few terminals mean long deliveries, and many cost more to open and to supply. At each \
         place that balance gives an ideal influence area A*, small where demand is dense. Added \
         up over the region it gives the ideal number N* and the estimated cost Z_C*.",
    ),
    (
        "Disks",
        "Each terminal is a disk of radius sqrt(A*/k). Disks that overlap push each other away, \
         and the outline pushes them in. Disks cannot fill a plane, so k rises and shrinks them \
         until none overlaps.",
    ),
    (
        "Partition",
        "Each place goes to the terminal of least distance / radius, and the true cost Z_D is \
         added up. The gap is how far Z_D lies above Z_C*, which is an estimate and no bound.",
    ),
    ("Refine", "Terminals move, open and close, and places change hands, while that lowers Z_D."),
    ("Source", "Ouyang and Daganzo, Transportation Science, for the first three stages."),
];

pub(super) fn lines(width: usize) -> Vec<Line<'static>> {
    let mut lines = columns([LEFT, RIGHT].map(|column| keys(&column)), COLUMN, width);
    lines.extend(method(width));
    lines
}

/// Each stage in a paragraph, after an empty line.
pub(super) fn method(width: usize) -> Vec<Line<'static>> {
    let paragraph = |(stage, text)| {
        [vec![Line::default(), heading(stage)], wrapped(text, width.min(90), PLAIN)].concat()
    };
    METHOD.into_iter().flat_map(paragraph).collect()
}

fn keys(sections: &[Section]) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for (title, keys) in sections {
        let width = keys.iter().map(|(key, _)| key.chars().count()).max().unwrap_or(0) + 1;
        let line = |(key, does): &(&str, &str)| {
            Line::from(vec![span(format!("{key:width$} "), STRONG), span(*does, PLAIN)])
        };
        lines.push(heading(title));
        lines.extend(keys.iter().map(line));
        lines.push(Line::default());
    }
    lines.pop();
    lines
}
