//! The paper's experiments, ours beside the published figures.

use catchment_study::analyses::Experiments;
use catchment_study::wording::{figure, fixed, significant};

use super::lines::{heading, line};
use crate::write::table::Table;

pub fn experiments(experiments: &Experiments) -> String {
    let Experiments { seed, seeds, hexagons, manhattan, .. } = experiments;
    [
        heading("Ouyang and Daganzo's experiments")
            + &line(&format!("Each is run with {seeds} seeds, from seed {seed}.")),
        heading("Seven hexagons (section 3.1)")
            + &line(&format!(
                "{} of {seeds} seeds put a terminal within {} of every hexagon's centre.",
                hexagons.found, hexagons.within
            ))
            + &line(&format!(
                "The median run takes {} iterations; the published one took {}.",
                figure(hexagons.median_iterations),
                hexagons.published_iterations
            )),
        heading("Manhattan metric (section 5)")
            + &line(&format!(
                "Nine diamonds cost exactly {}. The median design costs {}, and the best {}.",
                manhattan.exact_cost,
                significant(manhattan.median_cost, 5),
                significant(manhattan.best_cost, 5)
            )),
        heading("Scenarios (section 3.2)") + &scenarios(experiments).to_string(),
        line("Scenario 1 has even demand; in scenario 2 it falls away from the depot.")
            + &line("The last four columns are gaps: 100 (Z_D / Z_C* - 1). Median and Best are of")
            + &line(&format!("the disk designs. Refined goes on from the one with seed {seed}.")),
    ]
    .join("\n")
}

fn scenarios(Experiments { scenarios, .. }: &Experiments) -> Table {
    let each = || scenarios.iter();
    let percent = |gap: f64| format!("{}%", fixed(gap, 2));
    Table::default()
        .figures("Scenario", each().map(|row| row.scenario.to_string()))
        .figures("L", each().map(|row| row.side.to_string()))
        .numbers("N*", 4, each().map(|row| row.estimate.terminals))
        .figures("N", each().map(|row| row.terminals.to_string()))
        .numbers("Z_C*", 6, each().map(|row| row.estimate.cost))
        .figures("Published", each().map(|row| format!("{}%", row.published_gap_percent)))
        .figures("Median", each().map(|row| percent(row.median_gap_percent)))
        .figures("Best", each().map(|row| percent(row.best_gap_percent)))
        .figures("Refined", each().map(|row| percent(row.refined_gap_percent)))
}
