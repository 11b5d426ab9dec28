//! Where a study's rules may not give what the user meant, it does better or says so.

use crate::support::{Desk, Ran};

fn notes(ran: &Ran) -> Vec<&str> {
    assert_eq!(ran.status, Some(0), "{}", ran.err);
    ran.err.lines().filter_map(|line| line.strip_prefix("note: ")).collect()
}

fn sweep(plan: &str, flags: &str) -> (Desk, Ran) {
    let desk = Desk::with("plan.toml", format!("{plan}\n[metrics]\nhit = \"mean(tick)\""));
    let ran = desk.run(&format!("flaky sweep plan.toml --out out {flags}"));
    (desk, ran)
}

#[test]
fn a_builder_reads_the_seed_the_warm_up_and_the_end_of_its_run() {
    let plan = "replicas = 2\nwarmup = 1\n[factors]\nuntil = [2, 3]\n[metrics]\n\
                s = 'last(built_for.0)'\nw = 'last(built_for.1)'\nu = 'last(built_for.2)'";
    let desk = Desk::with("plan.toml", plan);
    desk.run("flaky sweep plan.toml --out out").ok();
    for row in desk.table("out/runs.csv") {
        assert_eq!([&row["s"], &row["w"], &row["u"]], [&row["seed"], "1", &row["until"]]);
    }
    let alone = desk.run("flaky run --seed 5 --warmup 1 --until 2 --view built_for --format jsonl");
    assert_eq!(notes(&alone), [""; 0]);
    assert!(alone.out.contains("[5,1,2]"), "{}", alone.out);
    assert!(notes(&desk.run("bowl run --until 1 --warmup 1"))[0].contains("`--warmup`"));
}

#[test]
fn each_replica_of_wildfire_burns_another_forest() {
    let desk =
        Desk::with("plan.toml", "replicas = 4\n[set]\nside = 12\n[metrics]\nn = 'count(changed)'");
    let deviation = |flags: &str| {
        desk.run(&format!("wildfire sweep plan.toml --fresh {flags}")).ok();
        desk.column("plan.results/summary.csv", "sd").remove(0)
    };
    assert_ne!(deviation(""), "0");
    assert_eq!(deviation("--set forest=3"), "0");
}

#[test]
fn a_flag_that_a_factor_overrides_is_noted() {
    for (name, flags) in
        [("until", "--until 9"), ("seed", "--seed 0 --until 2"), ("warmup", "--warmup 1 --until 2")]
    {
        let (_, ran) = sweep(&format!("[factors]\n{name} = [1, 2]"), flags);
        let [note] = notes(&ran)[..] else { panic!("{}", ran.err) };
        assert!(note.contains(&format!("`{name}` is used by no run")), "{note}");
    }
    for (rows, expected) in
        [("a,1\nb,2", "by no run"), ("a,1\nb,", "in 1 of 2 rows"), ("a,\nb,", "")]
    {
        let desk = Desk::with("plan.csv", format!("label,id\n{rows}"));
        let ran = desk.run("flaky sweep plan.csv --until 1 --set id=5 --metric n=count(tick)");
        assert_eq!(notes(&ran).len(), usize::from(!expected.is_empty()), "{}", ran.err);
        assert!(ran.err.contains(expected), "{}", ran.err);
    }
}

#[test]
fn a_precision_is_not_reached_before_a_rare_outcome_has_come() {
    let plan = "until = 1\n[factors]\nchance = [0, 0.02]\n\
                [precision]\nmetric = 'hit'\nrelative = 0.9\nmax_replicas = 900";
    let (desk, ran) = sweep(plan, "");
    assert_eq!(desk.column("out/runs.csv", "hit")[900..910], ["0"; 10]);
    let rare = &desk.table("out/summary.csv")[1];
    let [low, high] = ["low", "high"].map(|end| rare[end].parse::<f64>().unwrap());
    assert!(0.0 < low && low < 0.02 && 0.02 < high, "{rare:?}");
    assert!(notes(&ran)[0].starts_with("1 scenario gave the same value in every run"));
}

#[test]
fn a_scenario_does_not_win_on_a_few_of_its_runs_and_a_mean_says_how_many_it_has() {
    let optimize = |chances: &str| {
        let plan = format!(
            "until = 1\nreplicas = 30\n[factors]\nchance = {chances}\n[metrics]\n\
             prize = 'last(prize)'\n[optimize]\nminimize = 'prize'\nbudget = 90\nconfirm = 30"
        );
        let desk = Desk::with("plan.toml", plan);
        let ran = desk.run("flaky optimize plan.toml --out out --report page.html");
        let runs = crate::optimize::best(&desk)["confirmed"]["runs"].as_u64().unwrap();
        let said = format!("{runs} of 30 runs on fresh seeds");
        assert!(runs < 30 && ran.out.contains(&said) && desk.read("page.html").contains(&said));
        ran
    };
    let ran = optimize("[0.15, 0.8]");
    assert!(
        ran.out.contains("chance = 0.8\n") && notes(&ran)[0].contains("could not win"),
        "{ran:?}"
    );
    assert!(optimize("[0.2, 0.15]").out.contains("chance = 0.15\n"));

    let (desk, ran) = sweep("until = 1\nreplicas = 30", "--set chance=0.5 --metric p=last(prize)");
    let runs = desk.column("out/summary.csv", "runs").remove(1);
    assert!(ran.out.ends_with(&format!("0.5000 ± 0 ({runs} runs)\n")), "{}", ran.out);
}

#[test]
fn seeds_that_share_replicas_are_noted() {
    let (desk, ran) = sweep("until = 1\nreplicas = 10\n[factors]\nseed = [1, 2, 3]", "");
    let seeds: std::collections::BTreeSet<_> =
        desk.column("out/runs.csv", "seed").into_iter().collect();
    assert_eq!(seeds.len(), 12);
    assert!(notes(&ran)[0].contains("12 of 30 seeds are distinct; give levels at least 10 apart"));
    assert_eq!(notes(&sweep("until = 1\nreplicas = 10\n[factors]\nseed = [1, 11]", "").1), [""; 0]);
}

#[test]
fn a_warm_up_that_does_not_reach_a_transducer_is_noted() {
    let noted = |flags: &str| {
        let desk = Desk::with("plan.toml", "until = 30");
        let ran = desk.run(&format!("released_program queues sweep plan.toml {flags}"));
        notes(&ran).iter().any(|note| note.contains("Transducer::after(run.warmup())"))
    };
    assert!(noted("--warmup 5 --metric n=last(frame.transducer.departed)"));
    assert!(!noted("--metric n=last(frame.transducer.departed)"));
    assert!(!noted("--warmup 5 --metric n=mean(frame.transducer.inside)"));
}

#[test]
fn the_levels_of_a_range_are_exact() {
    let large = "9007199254740993 9007199254740994 9007199254740995";
    for (name, range, expected) in [
        (
            "warmup",
            "from = 86400, to = 86400.003, step = 0.001",
            "86400 86400.001 86400.002 86400.003",
        ),
        (
            "warmup",
            "from = 1e9, to = 1000000000.000000002, count = 3",
            "1000000000 1000000000.000000001 1000000000.000000002",
        ),
        ("id", "from = 9007199254740993, to = 9007199254740995", large),
        ("seed", "from = 9_007_199_254_740_993, to = 9007199254740995, count = 3", large),
        (
            "id",
            "from = 9007199254740993, to = 9007199254740992",
            "9007199254740993 9007199254740992",
        ),
        ("seed", "from = 1e16, to = 2e16, step = 1e16", "10000000000000000 20000000000000000"),
        ("chance", "from = 0.3, to = 0, step = -0.1", "0.3 0.2 0.1 0"),
        ("chance", "from = 0, to = 1, count = 4", "0 0.33333333333333 0.66666666666667 1"),
        (
            "chance",
            "from = 0, to = 1, step = 0.3333333333333333",
            "0 0.33333333333333 0.66666666666667 1",
        ),
    ] {
        let (desk, ran) = sweep(&format!("until = 0\n[factors]\n{name} = {{ {range} }}"), "");
        assert_eq!(ran.status, Some(0), "{range}: {}", ran.err);
        assert_eq!(desk.column("out/runs.csv", name).join(" "), expected);
    }
    let blurred = "[factors]\nid = { from = 9007199254740993, to = 9007199254740995, count = 4 }";
    sweep(blurred, "").1.refuses(&["line 2", "too close"]);
}

#[test]
fn a_mean_is_not_taken_over_all_time_because_a_roster_never_rests() {
    let desk = Desk::with("in.csv", "time,port,id,class,created\n0,arrive,1,0,0\n");
    desk.write("plan.toml", "input = 'in.csv'");
    let sweep = |flags: &str| desk.run(&format!("rostered sweep plan.toml --fresh {flags}"));
    sweep("--metric b=mean(busy)").fails(2, &["time runs out", "give the plan an `until`"]);
    assert!(sweep("--metric b=mean(busy) --until 10").ok().contains("0.5"));
    assert!(sweep("--metric s=mean(visit.service)").ok().contains('5'));

    let ran = desk.run("rostered run in.csv --metric mean(busy)");
    assert!(notes(&ran)[0].ends_with("never comes to rest, so give `--until`"), "{}", ran.err);
    assert_eq!(notes(&desk.run("rostered run in.csv --until 1.84e10")), [""; 0]);
}

#[test]
fn the_metric_of_one_run_reads_a_moving_value_with_a_period() {
    let ran = Desk::new().run("bowl run --until 4 --every 0.25 --metric m=mean(since_tick)");
    assert_eq!(notes(&ran), [""; 0]);
    let mean = ran.out.trim().rsplit(',').next().unwrap().parse().unwrap();
    crate::support::assert_near(mean, (0.25 + 0.5 + 0.75) / 4.0, 1e-12, "the mean");
}
