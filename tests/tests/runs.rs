//! Makes the golden runs, and checks on them that a run is the same however it is stepped.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use catchment_core::ENGINE_REVISION;
use catchment_files::read::{Overrides, load};
use catchment_files::saved;
use catchment_study::engine::{Action, Stage};
use catchment_study::evaluation::Evaluator;
use catchment_study::prepared::Prepared;
use catchment_study::problem::SolverKeys;
use catchment_study::run::{Run, SavedRun, Script, Session};
use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

fn golden_runs() -> impl Iterator<Item = PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/golden");
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.is_file())
}

fn start(example: &str) -> Run {
    let loaded = load(Path::new(example), &Overrides::default()).unwrap();
    // A density takes far longer than towns do, and shows no more for it.
    let effort = loaded.problem.points().is_none().then_some(0.1);
    let keys = SolverKeys { effort, ..loaded.solver };
    Run::new(&Arc::new(Prepared::new(loaded.problem).unwrap()), keys).unwrap()
}

fn finished(mut run: Run) -> Run {
    run.finish().unwrap();
    run
}

/// Every action that a user can take, among the disks and after them.
fn edits() -> Run {
    let mut run = start("uniform-7");
    let mut steps_then = |steps: u32, action: Action| {
        (0..steps).for_each(|_| _ = run.step().unwrap());
        run.act(action).unwrap();
    };
    steps_then(3, Action::AutoK { on: false });
    steps_then(2, Action::SetK { k: 4.1 });
    steps_then(5, Action::Move { terminal: 2, to: [0.1 + 0.2, 6.0] });
    steps_then(0, Action::Pin { terminal: 2, pinned: true });
    steps_then(4, Action::AutoK { on: true });
    while run.status().stage != Stage::Refine {
        run.step().unwrap();
    }
    for action in [Action::Add { at: [10.0 / 3.0, 3.5] }, Action::Remove { terminal: 0 }] {
        run.step().unwrap();
        run.act(action).unwrap();
    }
    run.act(Action::Refine).unwrap();
    finished(run)
}

#[test]
#[ignore = "writes fixtures/golden"]
fn write_golden_runs() {
    for path in golden_runs() {
        let SavedRun { record: old, prepared } = saved::read(&path).unwrap();
        let mut run = match old.script.actions[..] {
            [] => finished(Run::new(&prepared, old.solver).unwrap()),
            _ => edits(),
        };
        let new = SavedRun::of(&mut run);
        let same = old.digest == new.record.digest && old.checkpoints == new.record.checkpoints;
        let revised = old.engine_revision != ENGINE_REVISION;
        assert!(same || revised, "{} has changed: raise ENGINE_REVISION first", path.display());
        saved::write(&new, &path).unwrap();
    }
}

fn again(run: &Run) -> Run {
    Run::for_script(run.prepared(), *run.keys(), run.script()).unwrap()
}

#[test]
fn single_steps_batches_and_one_run_end_alike() {
    for example in ["falling-5", "illinois"] {
        let mut whole = start(example);
        let (mut single, mut batched) = (again(&whole), again(&whole));
        whole.finish().unwrap();
        // The screen prices and reads a run between its steps.
        while single.step().unwrap().is_none() {
            if single.script().steps % 16 == 0 {
                single.answer(Vec::new());
            }
        }
        for batch in 1.. {
            let mut left = 0..batch;
            if batched.play(&Script::default(), &mut |_| left.next().is_some()).unwrap() {
                break;
            }
        }
        assert_eq!(
            [single.digest(), batched.digest()],
            [whole.digest(), whole.digest()],
            "{example}"
        );
    }
}

#[test]
fn going_back_and_on_again_ends_alike() {
    let original = edits();
    let script = original.script();
    for steps in [0, 4, 12, script.steps / 2, script.steps - 1] {
        let mut actions = script.actions.clone();
        actions.retain(|recorded| recorded.step < steps);
        let (earlier, mut run) = (Script { actions, steps }, again(&original));
        while run.follow(&earlier).unwrap() {}
        assert_eq!(run.script(), &earlier);
        while run.follow(script).unwrap() {}
        assert_eq!(run.digest(), original.digest(), "back to step {steps}");
    }
}

#[test]
fn a_run_saved_at_any_point_comes_back_bit_for_bit() {
    let (original, folder) = (edits(), tempfile::tempdir().unwrap());
    let (path, mut run) = (folder.path().join("run.json"), again(&original));
    for turn in 0_u32.. {
        let more = run.follow(original.script()).unwrap();
        if turn.is_power_of_two() || !more {
            let saved = SavedRun::of(&mut run);
            saved::write(&saved, &path).unwrap();
            let read = saved::read(&path).unwrap();
            assert!(read.record == saved.record && read.prepared.problem == saved.prepared.problem);
            assert_eq!(read.record.replay(&mut again(&run), &mut |_| ()), Ok(()), "turn {turn}");
        }
        if !more {
            break;
        }
    }
}

#[test]
fn the_evaluator_prices_every_stored_design_without_a_search() {
    for path in golden_runs() {
        let (SavedRun { record, prepared }, name) = (saved::read(&path).unwrap(), path.display());
        let cost = Evaluator::new(&prepared).evaluate(&record.design).unwrap().cost.total;
        assert!((cost / record.cost.total - 1.0).abs() < 1e-7, "{name}: {cost}");
    }
}

#[test]
fn a_finished_run_opens_without_a_step_and_with_its_own_answer() {
    for path in golden_runs() {
        let (SavedRun { record, prepared }, name) = (saved::read(&path).unwrap(), path.display());
        let mut opened = record.open(&prepared, &mut |_| panic!("{name} took a step")).unwrap().run;
        let mut derived = record.derive(&prepared, &mut |_| ()).unwrap().run;
        let json = |run: &mut Run| serde_json::to_value(run.answer(Vec::new())).unwrap();
        assert_eq!(json(&mut opened), json(&mut derived), "{name}");
        assert!(SavedRun::of(&mut opened).record == record, "{name}");
    }
}

#[test]
fn an_edit_of_a_run_that_opened_at_once_replays() {
    let SavedRun { record, prepared } = SavedRun::of(&mut finished(start("illinois")));
    let mut run = record.open(&prepared, &mut |_| ()).unwrap().run;
    run.act(Action::Remove { terminal: 1 }).unwrap();
    run.act(Action::Refine).unwrap();
    let edited = SavedRun::of(&mut finished(run)).record;
    assert_eq!(edited.derive(&prepared, &mut |_| ()).unwrap().difference, None);
}

#[test]
fn going_back_from_a_snapshot_gives_the_run_that_starting_again_gives() {
    let problems = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/golden");
    for (seed, name) in (1..).zip(["illinois", "limits", "depots", "candidates"]) {
        let SavedRun { record, prepared } =
            saved::read(&problems.join(name).with_extension("json")).unwrap();
        let keys = SolverKeys { effort: Some(0.2), ..record.solver };
        let mut session = Session::new(&prepared, keys, None).unwrap();
        let mut random = XorShiftRng::seed_from_u64(seed);
        while session.advance() {}
        let (all, mut taken_again) = (session.run.script().steps, 0);
        session.back().unwrap();
        session.catch_up(&mut |_| taken_again += 1).unwrap();
        assert!(taken_again < all - 1, "{name}");
        for round in 0..3 {
            (0..random.next_u32() % 200).for_each(|_| _ = session.back());
            session.catch_up(&mut |_| ()).unwrap();
            let _ = session.act(Action::Remove { terminal: 1 });
            let _ = session.act(Action::Refine);
            (0..random.next_u32() % 40).for_each(|_| _ = session.advance());
            if round == 1 {
                session.reseed(9);
                session.catch_up(&mut |_| ()).unwrap();
            }
            session.undo().unwrap();
            session.catch_up(&mut |_| ()).unwrap();
        }
        while session.advance() {}
        let record = SavedRun::of(&mut session.run).record;
        let mut again = Run::new(&prepared, keys).unwrap();
        assert_eq!(record.replay(&mut again, &mut |_| ()), Ok(()), "{name}");
    }
}

#[test]
fn going_back_into_the_search_for_a_start_and_on_again_ends_alike() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/golden/limits.json");
    let SavedRun { record, prepared } = saved::read(&path).unwrap();
    let keys = SolverKeys { effort: Some(0.2), ..record.solver };
    let mut session = Session::new(&prepared, keys, None).unwrap();
    while session.advance() {}
    let end = (session.run.status(), session.run.digest());
    for steps in [1, end.0.steps / 2] {
        (0..steps).for_each(|_| session.back().unwrap());
        session.catch_up(&mut |_| ()).unwrap();
        assert_eq!(session.run.status().stop, None);
        while session.advance() {}
        assert_eq!((session.run.status(), session.run.digest()), end);
    }
}
