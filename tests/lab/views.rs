//! Views and traces from the command line.

use crate::hard_use::NASTY;
use crate::support::{Desk, ROOT, Ran};

#[test]
fn a_period_of_a_tenth_gives_10001_rows_on_exact_dates() {
    let desk = Desk::new();
    desk.run("bowl run --view ticks --every 0.1 --until 1000 --out v.csv").ok();
    let expected = (0..=10_000).map(|n| format!("{},ticks,{}\n", f64::from(n) / 10.0, n / 10));
    assert_eq!(desk.read("v.csv"), format!("time,path,value\n{}", expected.collect::<String>()));
}

#[test]
fn a_view_on_change_and_at_the_finish_writes_the_last_date_once() {
    let rows = |until| {
        Desk::new().run(&format!("bowl run --view odd --on change,finish --until {until}")).ok()
    };
    assert_eq!(rows("2"), "time,path,value\n0,odd,false\n1,odd,true\n2,odd,false\n");
    assert_eq!(rows("2.5"), rows("2") + "2.5,odd,false\n");
}

#[test]
fn a_view_can_follow_one_kind_of_transition() {
    let desk = Desk::with("in", "1 2\n2 2\n");
    let rows =
        |kind| desk.run(&format!("checkout run in --view clerks[*].waiting --on {kind}")).ok();
    assert_eq!(rows("internal"), "time,path,value\n3,clerks[0].waiting,1\n5,clerks[0].waiting,0\n");
    assert_eq!(rows("external"), "time,path,value\n1,clerks[0].waiting,1\n2,clerks[0].waiting,2\n");
}

#[test]
fn a_struct_is_a_row_for_each_field_or_one_json_object() {
    let view = |flags| {
        Desk::new().run(&format!("bowl run --view at --set at.y=-2 --until 0 {flags}")).ok()
    };
    assert_eq!(view(""), "time,path,value\n0,at.x,0\n0,at.y,-2\n");
    assert_eq!(
        view("--format jsonl"),
        "{\"time\":0,\"path\":\"at\",\"value\":{\"x\":0,\"y\":-2}}\n"
    );
}

#[test]
fn views_traces_and_reports_leave_the_outputs_as_they_were() {
    let desk = Desk::new();
    let watching = "--view station.busy --view-out v.vcd --trace-out t.txt --report r.html";
    assert_eq!(
        desk.run(&format!("queue run --until 50 {watching}")).ok(),
        desk.run("queue run --until 50").ok()
    );
}

#[test]
fn a_summary_weighs_by_time_after_the_warm_up() {
    let summary = Desk::new().run("bowl run --view ticks --summary --warmup 1.5 --until 5.5").ok();
    assert_eq!(summary, "path,mean,min,max,last\nticks,3,1,5,5\n");
}

/// One thread leaves plain numbers to the simulation, and two take samples.
#[test]
fn summaries_and_metrics_are_the_same_to_the_last_digit_with_and_without_samples() {
    let desk = Desk::with("in", "1 2\n2 2\n2.5 1\n4 7\n");
    let metrics = "--metric a=mean(station.waiting) --metric b=max(station.waiting) \
                   --metric c=min(station.cost) --metric d=mean(station.busy) --metric e=sd(station.busy)";
    let summary = "--summary --view station.waiting --view station.cost --view-out";
    for line in [
        &format!(
            "queue run --until 3000 --warmup 20 {metrics} --metric-out - --out o.csv {summary} v.csv"
        ),
        &format!(
            "queue run --until 10 --warmup 20 {metrics} --metric-out - --out o.csv {summary} v.csv"
        ),
        "bowl run --until 7.5 --summary --view saw --view since_tick --view at --view saw --view odd",
        "checkout run in --summary --view clerks[0].waiting --view clerks[*].waiting",
        "checkout run in --metric a=mean(clerks[*].waiting) --metric b=max(clerks[*].waiting)",
    ] {
        let [one, two] = [1, 2].map(|threads| {
            desk.write("v.csv", "");
            (desk.run(&format!("{line} --threads {threads}")).ok(), desk.read("v.csv"))
        });
        assert!(one == two && one.0.lines().count() > 1, "{line}: {one:?} {two:?}");
    }
}

#[test]
fn a_path_that_matches_nothing_is_refused_with_the_nearest() {
    let desk = Desk::new();
    desk.run("checkout run --view clerks[*].wating").refuses(&["clerks[*].waiting"]);
    desk.run("checkout run --trace --trace-path greter").refuses(&["greeter"]);
    desk.run("bowl run --view ticks --every 0").refuses(&["above 0"]);
    desk.run("bowl run --view ticks --every 1e-9 --until 1000").refuses(&["limit"]);
    desk.run("bowl run --format vcd").refuses(&["--view"]);
}

#[test]
fn a_trace_is_filtered_by_path_and_by_date() {
    let desk = Desk::with("in", "1 2\n2 2\n");
    let ran =
        desk.run("checkout run in --trace --trace-path clerks[*] --trace-from 2 --trace-until 3");
    insta::assert_snapshot!(ran.err);
}

#[test]
fn a_trace_can_be_a_cadmium_log() {
    let desk = Desk::with("in", "1 2\n");
    desk.run("checkout run in --until 4 --trace-out log.csv --trace-format cadmium").ok();
    insta::assert_snapshot!(desk.read("log.csv"));
}

#[test]
fn the_trace_of_a_failed_run_is_kept() {
    let desk = Desk::new();
    desk.run("bowl run --set panic_at=3 --trace-out trace.txt").fails(1, &["panicked"]);
    assert!(desk.read("trace.txt").contains("ticks: 2"));
}

#[test]
#[ignore = "needs Python with pandas and pyvcd"]
fn pandas_and_a_vcd_parser_read_the_same_samples() {
    let desk = Desk::new();
    let views = "--view saw --view odd --view height --view name --view by_name --view at";
    for file in ["views.csv", "views.jsonl", "views.vcd"] {
        let mut run = desk.command(&format!("bowl run {views} --until 3.5 --out {file}"));
        Ran::of(run.arg(format!("--set=name={NASTY}"))).ok();
    }
    let script = format!("{ROOT}/tests/lab/scripts/read_views.py");
    Ran::of(desk.tool("python3").args([&script, NASTY])).ok();
}

#[test]
fn a_waveform_tells_like_names_apart_and_ends_the_parts_that_are_gone() {
    let dump = Desk::new().run("bowl run --until 2 --view grades --format vcd").ok();
    assert!(dump.contains("$var integer 64 A A_2b $end\n$var integer 64 B A_2d $end"), "{dump}");
    assert!(dump.ends_with("#0\nb1 A\nb10 B\n#1000000000\nbx B\n#2000000000\nbx A\n"), "{dump}");
}
