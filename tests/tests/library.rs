//! The stable Rust interface. These programs must keep compiling and working in every release.

use std::path::{Path, PathBuf};

use catchment::{Error, Objective, Options, Study};

fn write(folder: &Path, name: &str, text: &str) -> PathBuf {
    std::fs::write(folder.join(name), text).unwrap();
    folder.join(name)
}

#[test]
fn a_study_solves_sweeps_scores_and_writes() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let shops = write(folder.path(), "shops.csv", "x,y,demand\n100,0,4\n200,0,4\n900,0,2\n");
    let sites = write(folder.path(), "sites.csv", "name,x,y,fixed_cost\nA,0,0,50\nB,1000,0,70\n");
    let study = Study::open(&shops, Options::new().candidates(&sites).seed(3).effort(2.0))?;
    assert!(!study.understood().is_empty());

    let mut design = study.solve()?;
    let answer = design.answer();
    assert_eq!(
        (answer.cost.total, answer.cost.terminal, answer.objective),
        (1520.0, 120.0, 1520.0)
    );
    assert!(answer.bound.is_some_and(|bound| bound.optimal) && answer.unmet.is_empty());
    assert_eq!(
        (&*answer.terminals[1].name, answer.terminals[1].position),
        ("B", Some([1000.0, 0.0]))
    );
    assert_eq!(serde_json::to_value(answer).unwrap()["digest"], *answer.digest);
    let flows: Vec<_> =
        design.flows().iter().map(|it| (it.terminal, it.quantity, it.distance)).collect();
    assert_eq!(flows, [(0, 4.0, 100.0), (0, 4.0, 200.0), (1, 2.0, 100.0)]);
    design.write(folder.path().join("out"))?;
    let saved = Study::open(folder.path().join("out/run.json"), Options::new())?.solve()?;
    assert_eq!(saved.answer().digest, design.answer().digest);

    let costs: Vec<f64> = study.sweep(1..=2)?.answers.iter().map(|it| it.cost.total).collect();
    assert_eq!(costs, [3050.0, 1520.0]);
    let scored = study.score(write(folder.path(), "today.csv", "name,x,y\nA,0,0\n"))?;
    assert_eq!((scored.today.answer().cost.total, scored.saving), (3050.0, 1530.0));
    Ok(())
}

#[test]
fn a_design_is_priced_on_its_own_sites_under_another_problem() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let shops = write(folder.path(), "shops.csv", "name,demand\nP,1\nQ,2\n");
    let open = |name, matrix| {
        let options = Options::new().matrix(write(folder.path(), name, matrix)).terminals(1);
        Study::open(&shops, options)
    };
    let design = open("now.csv", "site,P,Q\nNorth,1,1\nSouth,5,5\n")?.solve()?;
    let later = open("later.csv", "site,P,Q\nSouth,2,2\nNorth,7,9\n")?.price(&design)?;
    assert_eq!((&*later.answer().terminals[0].name, later.answer().cost.total), ("North", 25.0));
    let lacking = open("other.csv", "site,P,Q\nEast,2,2\nWest,7,9\n")?.price(&design);
    assert!(matches!(lacking, Err(Error::Input(why)) if why.contains("North")));
    Ok(())
}

#[test]
fn a_limit_that_is_not_met_is_an_answer_and_bad_input_is_an_error() -> Result<(), Error> {
    let options = Options::new().terminals(2).max_distance(150.0).objective(Objective::Cost);
    assert!(Study::open("illinois", options)?.solve()?.answer().unmet[0].contains("max_distance"));
    assert!(matches!(Study::open("illinois", Options::new().capacity(-1.0)), Err(Error::Input(_))));
    Ok(())
}

#[test]
fn a_design_gives_its_shipments_and_its_routes() -> Result<(), Error> {
    let mut network = Study::open("manufacturer", Options::new().effort(0.05))?.solve()?;
    let (shipments, cost) = (network.shipments(), network.answer().cost);
    for (leg, total) in [("inbound", cost.inbound), ("outbound", cost.outbound)] {
        let costs = shipments.iter().filter(|it| it.leg == leg).map(|it| it.cost);
        assert!((costs.sum::<f64>() / total - 1.0).abs() < 1e-9, "{leg}");
    }

    let options = Options::new().effort(0.01).set("vehicles.capacity", 50);
    let routes = Study::open("vans", options)?.solve()?.routes();
    assert!(routes.iter().all(|route| route.load <= 50.0 && route.minutes <= 240.0));
    assert_eq!(routes.iter().map(|route| route.customers.len()).sum::<usize>(), 400);
    Ok(())
}
