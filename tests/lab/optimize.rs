//! `optimize`.

use crate::support::Desk;

pub const BOWL: &str = r#"
until = 1
replicas = 2
[set]
noise = 0.01
[factors]
x = { from = -5, to = 5 }
y = { from = -5, to = 5 }
n = { from = 0, to = 20 }
[metrics]
height = "last(height)"
[optimize]
minimize = "height"
budget = 400
"#;

pub fn best(desk: &Desk) -> serde_json::Value {
    serde_json::from_str(&desk.read("out/best.json")).unwrap()
}

#[test]
fn the_bottom_of_a_bowl_is_found_within_the_budget() {
    for seed in 0..5 {
        let desk = Desk::with("plan.toml", BOWL);
        desk.run(&format!("bowl optimize plan.toml --out out --seed {seed}")).ok();
        let found = &best(&desk)["factors"];
        let (x, y) = (found["x"].as_f64().unwrap(), found["y"].as_f64().unwrap());
        assert!((x - 0.3).abs() < 0.1 && (y + 2.0).abs() < 0.1 && found["n"] == 7, "{found}");
        assert!(desk.table("out/runs.csv").len() <= 400);
    }
}

#[test]
fn the_winner_is_confirmed_on_seeds_that_the_search_never_used() {
    let desk = Desk::with("plan.toml", format!("{BOWL}confirm = 7"));
    desk.run("bowl optimize plan.toml --out out").ok();
    let seeds = desk.column("out/runs.csv", "seed");
    let (search, confirming) = seeds.split_at(seeds.len() - 7);
    assert!(confirming.iter().all(|seed| !search.contains(seed)));
    assert_eq!(best(&desk)["confirmed"]["runs"], 7);
}

#[test]
fn a_maximum_is_never_a_scenario_that_failed() {
    let plan = "until = 1\n[factors]\nn = [99, 3, 20, 7]\n[metrics]\nh = \"last(height)\"\n\
                [optimize]\nmaximize = \"h\"\nbudget = 20";
    let desk = Desk::with("plan.toml", plan);
    desk.run("bowl optimize plan.toml --out out").fails(1, &["1 of 6 runs failed"]);
    assert_eq!(best(&desk)["factors"]["n"], 20);
}

#[test]
fn a_plan_without_a_goal_or_a_budget_for_it_is_refused() {
    let optimize = |plan: &str| Desk::with("plan.toml", plan).run("bowl optimize plan.toml");
    optimize("until = 1").refuses(&["[optimize]"]);
    optimize(&BOWL.replace("400", "3")).refuses(&["budget", "at least 4"]);
    optimize(&BOWL.replace("minimize = \"height", "minimize = \"hight")).refuses(&["`height`"]);
}
