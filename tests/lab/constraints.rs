//! `optimize` with an expression as its objective, and with constraints.

use devs::lab::{Plan, StudyOptions, program};

use crate::comparisons::Noisy;
use crate::optimize::best;
use crate::support::{Desk, Ran, assert_near, deviation, mean, number};

pub const STAFFING: &str = r#"
until = 20000
warmup = 1000
[factors]
agents = { from = 9, to = 60 }
[metrics]
level = "mean(done.answered and done.wait <= 20)"
[optimize]
minimize = "agents"
subject_to = ["level >= 0.8"]
budget = 150
confirm = 15
"#;

/// The bowl's height is (x - 0.3)² + (y + 2)² + (n - 7)², and a noise.
fn bowl(factors: &str, goal: &str) -> (Ran, Desk) {
    let plan = format!(
        "until = 1\n[set]\nnoise = 0.5\n[factors]\n{factors}\n[metrics]\nheight = 'last(height)'\n[optimize]\n{goal}"
    );
    let desk = Desk::with("plan.toml", plan);
    (desk.run("bowl optimize plan.toml --out out"), desk)
}

#[test]
fn the_fewest_agents_that_meet_a_service_level_are_found_and_confirmed() {
    let desk = Desk::with("plan.toml", STAFFING);
    let printed = desk.run("centre optimize plan.toml --out out").ok();
    assert!(
        printed.contains("agents = 12\n") && printed.contains("level >= 0.8: 0.8"),
        "{printed}"
    );
    let runs = desk.table("out/runs.csv");
    let (search, fresh) = runs.split_at(runs.len() - 15);
    assert!(
        runs.len() <= 150
            && search.iter().all(|run| fresh.iter().all(|it| it["seed"] != run["seed"]))
    );
    let count = |agents: &str| search.iter().filter(|run| run["agents"] == agents).count();
    assert!(count("12") > 5 && count("60") <= 5, "the runs go where the answer is in doubt");

    let levels: Vec<_> = fresh.iter().map(|run| number(run, "level")).collect();
    let (best, low) =
        (best(&desk), mean(&levels) - 2.144_786_688 * deviation(&levels) / 15_f64.sqrt());
    assert_near(best["subject_to"]["level >= 0.8"]["low"].as_f64().unwrap(), low, 1e-8, "low");
    assert_eq!(best["feasible"] == true, low >= 0.8);
    assert_eq!(best["confidence"].as_f64().unwrap() >= 0.975, low >= 0.8);

    let (files, again) = (desk.files("out"), desk.run("centre optimize plan.toml --out out"));
    assert!(again.err.contains("were already"), "{}", again.err);
    assert_eq!((again.ok(), desk.files("out")), (printed, files));
}

#[test]
fn the_edge_of_a_constraint_is_found_among_many_levels_and_several_factors() {
    // At x = 0 and y = 0, the height is 4.09 + (n - 7)².
    let (_, desk) = bowl(
        "n = { from = 100, to = 3000 }",
        "maximize = 'n'\nsubject_to = ['height <= 1e6']\nbudget = 250",
    );
    assert_eq!(best(&desk)["factors"]["n"], 1006);

    // On a circle of radius 2, the least x + y is 2√2 below that of its centre.
    let factors = "n = 7\nx = { from = -5, to = 5 }\ny = { from = -5, to = 5 }";
    let (_, desk) =
        bowl(factors, "minimize = 'x + y'\nsubject_to = ['last(height) <= 4']\nbudget = 1500");
    let found = best(&desk)["confirmed"]["mean"].as_f64().unwrap();
    assert!((0.0..0.15).contains(&(found + 1.7 + 8_f64.sqrt())), "{found}");
}

#[test]
fn a_measured_objective_keeps_to_constraints_on_the_factors_without_a_run() {
    let goal = "minimize = 'height + n / 10'\nsubject_to = ['n + y <= 3', 'n != 5']\nbudget = 400";
    let (ran, desk) = bowl("n = { from = 0, to = 9 }\ny = [-3, -2, -1]", goal);
    assert!(ran.ok().contains("n = 6, y = -3\nheight + n / 10 = 2."));
    assert!(
        desk.table("out/runs.csv").iter().all(|run| number(run, "n") + number(run, "y") <= 3.0)
    );

    let (ran, _) = bowl("n = { from = 0, to = 9 }", "minimize = 'height + 4 * n'\nbudget = 40");
    assert!(ran.ok().contains("n = 5\nheight + 4 * n = 2"));
}

#[test]
fn it_says_how_sure_it_is_that_nothing_is_feasible() {
    let (ran, desk) = bowl(
        "n = { from = 0, to = 9 }",
        "minimize = 'n'\nsubject_to = ['height < 1']\nbudget = 200",
    );
    let printed = ran.fails(1, &["no scenario was found"]).out;
    assert!(
        printed.starts_with("none of 10 scenarios is feasible; the nearest: n = 7"),
        "{printed}"
    );
    assert!(
        printed.contains("misses the constraint, with a confidence of over 99.9%"),
        "{printed}"
    );
    let best = best(&desk);
    assert!(best["factors"].is_null() && best["nearest"]["n"] == 7 && best["feasible"] == false);

    bowl("n = [1, 2]", "minimize = 'height'\nsubject_to = ['n > 2']\nbudget = 50")
        .0
        .fails(1, &["on the factors"]);
}

#[test]
fn a_scenario_on_the_very_bound_is_named_and_seldom_wins() {
    let goal = "minimize = 'n'\nsubject_to = ['height <= 8.09']\nbudget = 200";
    let (_, desk) = bowl("n = [4, 5, 6]", goal);
    let is_named = |seed: &u32| {
        let printed = desk.run(&format!("bowl optimize plan.toml --fresh --seed {seed}")).out;
        printed.contains(": n = 6\n") && printed.contains("could not rule out n = 5")
    };
    // Its interval leaves out its true mean, the bound, about one time in twenty.
    assert!((0..20).filter(is_named).count() >= 16);
}

#[test]
fn a_constraint_holds_of_the_means_and_not_of_each_run() {
    // The mean of `level` is the gain, and the mean of its square is over 33.
    let plan = "replicas = 400\n[factors]\ngain = [1, 3, 8]\n[metrics]\nlevel = 'last(level)'\n\
                [optimize]\nmaximize = 'gain'\nsubject_to = ['level * level <= 25']\nbudget = 4000";
    let (plan, folder) = (Plan::from_toml(plan).unwrap(), tempfile::tempdir().unwrap());
    let optimum =
        program!(|model: Noisy| model).optimize(&plan, &StudyOptions::new(folder.path())).unwrap();
    assert_eq!((optimum.confirmed.level("gain"), optimum.is_feasible()), (Some("3"), Some(true)));
    assert_eq!(optimum.objective.mean, 3.0);
}

#[test]
fn a_mistake_in_a_goal_is_refused_with_its_line() {
    for (goal, hint) in [
        (
            "minimize = 'n'\nsubject_to = ['hieght < 1']",
            "line 10: `hieght < 1`: there is no metric or parameter `hieght`; did you mean `height`",
        ),
        ("minimize = 'n'\nsubject_to = ['height == 1']", "compare a mean by"),
        ("minimize = 'n'\nsubject_to = ['height < 80%']", "from 0 to 1"),
        (
            "minimize = 'n'\nsubject_to = ['height < 1 and height > 0']",
            "each constraint on its own",
        ),
        ("minimize = 'n'\nsubject_to = ['mean(hieght) < 1']", "line 10"),
        ("minimize = 'n'\nsubject_to = ['n + 1']", "neither true nor false"),
        ("minimize = 'n'\nsubject_to = ['height < 1']\nconfirm = 1", "at least 2"),
        ("minimize = 'x'", "names no factor and no metric"),
        ("minimize = 'n * name'", "does not go with"),
    ] {
        bowl("n = [1, 2]", &format!("{goal}\nbudget = 50")).0.refuses(&[hint]);
    }
}
