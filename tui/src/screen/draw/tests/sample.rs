//! A small design written out by hand, so that no picture depends on what the search finds.

use std::sync::Arc;

use catchment_geo::polygon::Bounds;
use catchment_study::analyses::SweepRow;
use catchment_study::answer::{Band, Coverage, ObjectiveValue};
use catchment_study::engine::{DiskMotion, Marker, Stage, Status};
use catchment_study::figures::{Cost, Disks, Estimate, Figures, Service, Stop};
use catchment_study::problem::Model;
use catchment_study::problem::Objective;
use catchment_study::solution::{Rule, Site};
use ratatui::crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

use crate::screen::model::{
    Areas, Broken, Priced, Report, Row, Sample, Scene, Shape, Snapshot, Swept,
};
use crate::screen::state::App;
use crate::screen::tty::Window;

const PLACES: [(&str, [f64; 2]); 5] = [
    ("Ash", [22.0, 22.0]),
    ("Birch", [58.0, 21.0]),
    ("Cedar", [96.0, 24.0]),
    ("Tromsø", [27.0, 70.0]),
    ("東京", [72.0, 66.0]),
];

fn cost(terminal: f64, outbound: f64) -> Cost {
    Cost { terminal, outbound, total: terminal + outbound, ..Cost::default() }
}

fn least(cost: Cost) -> ObjectiveValue {
    ObjectiveValue { name: Objective::Cost, value: cost.total }
}

pub fn scene() -> Scene {
    let town = |index: u32| [f64::from(index * 37 % 100) + 2.3, f64::from(index * 53 % 83) + 3.1];
    Scene {
        name: "county".into(),
        stem: "county".into(),
        unit: Some("km".into()),
        map_unit: Some("km".into()),
        has_map: true,
        model: Model::Continuous,
        geographic: false,
        base: None,
        is_hull: false,
        bounds: Bounds { min: [0.0, 0.0], max: [120.0, 94.0] },
        region: vec![vec![[0.0, 0.0], [120.0, 0.0], [120.0, 50.0], [95.0, 94.0], [0.0, 94.0]]],
        exclude: Vec::new(),
        depots: vec![[3.0, 3.0]],
        candidates: Vec::new(),
        towns: (0..40).map(town).collect(),
        shades: None,
        shape: Shape { diamond: false, direction: 0.0, stretch: 1.0 },
        counts: 1..=100,
        products: Vec::new(),
        periods: Vec::new(),
        labels: Default::default(),
        understood: vec!["towns.csv: 40 rows, with x, y and demand".into()],
        warnings: Vec::new(),
    }
}

/// While there are disks, the first two overlap.
pub fn snapshot(stage: Stage) -> Snapshot {
    let disks = stage == Stage::Disks;
    let terminal = |(index, (_, at)): (usize, (&str, [f64; 2]))| {
        let radius = [20.0, 19.0, 19.0, 22.0, 22.0][index];
        let mut terminal = Marker::default();
        (terminal.at, terminal.radius) = (at, radius);
        if disks && index < 2 {
            (terminal.overlap, terminal.force) = (3.0, [index as f64 - 0.5, -0.1]);
        }
        terminal
    };
    let row = |(number, (name, position)): (u8, (&str, [f64; 2]))| Row {
        name: Some(name.into()),
        position: Some(position),
        service: Service {
            demand: 100.0 * f64::from(number),
            area: Some(2000.0 + f64::from(number) * 50.0),
            mean_distance: 15.5,
            max_distance: 30.0 + f64::from(number),
            cost: cost(1000.0, 1550.0 * f64::from(number)),
            ..Default::default()
        },
        capacity: None,
        ideal_area: Some(2100.0),
        at_fault: false,
    };
    let sample = |steps: u8| Sample {
        steps: steps.into(),
        bound: None,
        value: 28_250.0 + 9000.0 / f64::from(steps + 1),
        overlap: Some(20.0 - f64::from(steps)),
    };
    let within = [(10.0, 0.3), (20.0, 0.7), (30.0, 0.95), (35.0, 1.0)];
    let within = within.map(|(distance, share)| Band { distance, share }).into();
    let (stop, overlap) = if disks { (None, 3.0) } else { (Some(Stop::Converged), 0.1) };
    Snapshot {
        proving: None,
        before: Vec::new(),
        status: Status {
            stage,
            stop,
            steps: 17,
            terminals: 5,
            refined: u8::from(!disks).into(),
            phase: None,
            motion: Some(DiskMotion { k: 3.5, auto_k: true, step: 1.25 }),
        },
        figures: Figures {
            stop,
            estimate: Some(Estimate { terminals: 5.12, cost: 28e3 }),
            disks: Some(Disks {
                count: 5,
                k: 3.5,
                iterations: 17,
                tolerance: 0.2,
                overlap,
                squeezed: 0,
            }),
            disk_cost: (!disks).then(|| cost(5000.0, 24_000.0)),
            ..Figures::default()
        },
        rule: if disks { Rule::Radius } else { Rule::Surcharge },
        seed: 1,
        digest: "0123456789abcdef".into(),
        terminals: PLACES.into_iter().enumerate().map(terminal).collect(),
        priced: Arc::new(Priced {
            roads: Vec::new(),
            movements: Default::default(),
            proof: Vec::new(),
            cost: cost(5000.0, 23_250.0),
            objective: least(cost(5000.0, 23_250.0)),
            bound: None,
            rows: (1..).zip(PLACES).map(row).collect(),
            coverage: Coverage { mean_distance: 15.5, max_distance: 35.0, within },
            broken: Vec::new(),
            beyond: Vec::new(),
            overruled: Vec::new(),
            customers: Vec::new(),
        }),
        view: None,
        conditions: Some(Default::default()),
        areas: None,
        history: (0..18).map(sample).collect(),
        running: false,
        replaying: None,
        edits_heard: 0,
        unsaved: None,
    }
}

/// With an existing terminal, a pinned one, candidates, a zone, and a limit that is not met.
pub fn constrained() -> (Scene, Snapshot) {
    let (mut scene, mut snapshot) = (scene(), snapshot(Stage::Done));
    scene.exclude = vec![Bounds { min: [5.0, 36.0], max: [35.0, 56.0] }.ring()];
    scene.candidates = vec![[58.0, 8.0], [110.0, 40.0], [60.0, 85.0]];
    (snapshot.terminals[0].site, snapshot.terminals[1].pinned) = (Site::Existing(0), true);
    let priced = Arc::make_mut(&mut snapshot.priced);
    (priced.beyond, priced.rows[3].at_fault) = (vec![[3.0, 91.0]], true);
    let lines = ["max_distance = 30 km is not met.", "To mend it, allow more terminals."];
    let headline = "max_distance is not met".into();
    priced.broken = vec![Broken { headline, lines: lines.map(String::from).into() }];
    (scene, snapshot)
}

pub fn swept() -> Swept {
    let row = |terminals: u32| {
        let cost = cost(1000.0 * f64::from(terminals), 52_000.0 / f64::from(terminals).sqrt());
        SweepRow {
            terminals,
            cost,
            objective: least(cost),
            meets_limits: terminals > 2,
            bound: None,
        }
    };
    let rows = (1..=16).map(row).collect();
    Swept { rows, best: Some(9), near_best: Some(8..=10), working: Some(17) }
}

/// The app on a design, with each dot served by its nearest terminal.
pub fn app([width, height]: [u16; 2], scene: Scene, mut snapshot: Snapshot) -> App {
    let window = Window { area: Rect::new(0, 0, width, height), aspect: 1.0 };
    let mut app = App::new(Some("county".into()), window);
    app.hear(Report::Opened("county".into(), Ok(Arc::new(scene))));
    app.hear(Report::Snapshot(Box::new(snapshot.clone())));
    let view = app.view().unwrap();
    let owner = |at: usize| snapshot.nearest(view.place_of([at % view.dots[0], at / view.dots[0]]));
    let owners = (0..view.dots[0] * view.dots[1]).filter_map(owner).collect();
    snapshot.areas = Some(Arc::new(Areas { view, owners, colours: (0..5).collect() }));
    app.hear(Report::Snapshot(Box::new(snapshot)));
    app
}

pub fn press(app: &mut App, keys: &str) {
    for key in keys.chars() {
        let code = if key == '\t' { KeyCode::Tab } else { KeyCode::Char(key) };
        app.input(Event::Key(code.into()));
    }
}
