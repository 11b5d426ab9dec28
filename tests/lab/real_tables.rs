//! Workbooks, and the options of files in plans and in `read_table`.

use devs::Time;
use devs::lab::{ClockForm, DateOrder, DecimalMark, InputOptions, TimeUnit, read_table_with};

use crate::support::{Desk, ROOT, case};

#[derive(Debug, PartialEq, serde::Deserialize)]
struct Period {
    start: Time,
    calls: u32,
    share: f64,
}

fn periods(
    content: impl AsRef<[u8]>,
    options: InputOptions,
) -> Result<Vec<(Time, u32, f64)>, String> {
    let rows = read_table_with::<Period>(Desk::with("in", content).path("in"), &options);
    let cells = |Period { start, calls, share }| (start, calls, share);
    rows.map(|rows| rows.into_iter().map(cells).collect()).map_err(|error| error.to_string())
}

#[test]
fn a_table_takes_the_options_of_an_input_file_and_a_refusal_names_them() {
    let (expected, none) =
        (Ok(vec![(Time::ZERO, 1200, 0.1), (Time::hours(24), 5, 1.0)]), InputOptions::default);
    for (first, second, options, named) in [
        ("0:00,1200", "24:00", none().clock(ClockForm::HoursMinutes), "InputOptions::clock"),
        (
            "1/2/2024,1200",
            "2/2/2024",
            none().date_order(DateOrder::Dmy).origin("first"),
            "InputOptions::date_order",
        ),
        ("2024-03-01,1200", "2024-03-02", none().origin("2024-03-01"), "InputOptions::origin"),
        ("0,\"1,200\"", "86400", none().decimal(DecimalMark::Point), "InputOptions::decimal"),
        ("7,1200", "8", none().unit(TimeUnit::Days).origin("first"), ""),
        ("1,1200", "24", none().column_unit("start", TimeUnit::Hours).gaps().origin("1"), ""),
    ] {
        let text = format!("start,calls,share\n{first},10%\n{second},5,100%\n");
        assert_eq!(periods(&text, options), expected, "{text}");
        assert!(named.is_empty() || periods(&text, none()).unwrap_err().contains(named), "{text}");
    }
    let renamed = "From,N,VIP\n0,1200,0.1\n86400,5,1\n";
    assert!(periods(renamed, none()).unwrap_err().contains("InputOptions::column"));
    assert_eq!(
        periods(
            renamed,
            none().column("start", "From").column("calls", "N").column("share", "VIP")
        ),
        expected
    );
    let numbered = none().column("start", 3).column("calls", 1).column("share", 2);
    assert_eq!(periods("1200 0.1 0\n5 1 86400\n", numbered), expected);
}

#[test]
#[ignore = "needs DEVS_CASES"]
fn both_forecasts_of_the_call_centre_are_the_same_table() {
    let options = InputOptions::default().column("share", "VIP share");
    let read = |name, options| periods(case(&format!("call-centre/{name}.csv")), options).unwrap();
    let forecast = read("forecast", options.clone().clock(ClockForm::HoursMinutes));
    assert_eq!(forecast, read("forecast-am-pm", options));
    assert!(forecast.iter().map(|period| period.0).eq((0..48).map(|half| Time::mins(30 * half))));
}

#[test]
fn the_flags_settle_a_table_that_nothing_else_does() {
    let desk = Desk::with("t.csv", "period\n\"1,200\"\n");
    let first =
        |flags: &str| desk.run(&format!("flaky run --until 2000 --set table=t.csv {flags}"));
    first("").refuses(&["`--decimal`"]);
    assert!(first("--decimal point --set id=1,200").ok().contains("\n1200,tick"));
    desk.write("t.csv", "period\n1.5\n");
    assert!(first("--decimal comma").ok().contains("\n1.5,tick"));
}

#[test]
fn a_plan_has_the_same_options_and_they_are_part_of_its_results() {
    let desk = Desk::with("in.csv", "Gap;Takes\n1;0:30\n2;1:00\n");
    let plan = "input = 'in.csv'\ngaps = true\nunit = 'min'\nclock = 'mm:ss'\ndecimal = 'point'\n\
                [column]\ntime = 'Gap'\nservice = 'Takes'\n[metrics]\nend = 'last(depart.time)'";
    desk.write("plan.toml", plan);
    desk.run("checkout sweep plan.toml --out out").ok();
    assert_eq!(desk.column("out/runs.csv", "end"), ["240"]);
    desk.run("checkout sweep plan.toml --out out --clock hh:mm").refuses(&["`reading` differs"]);
    desk.run("checkout sweep plan.toml --out out --fresh --unit time=h").ok();
    assert_eq!(desk.column("out/runs.csv", "end"), ["10860"]);
    desk.write("plan.toml", plan.replace("'min'", "'mins'"));
    desk.run("checkout sweep plan.toml").refuses(&["line 3", "`min`"]);
}

#[test]
fn a_table_of_scenarios_is_read_as_an_input_file_is() {
    let sweep = |content: &str, flags: &str| {
        let desk = Desk::with("plan.csv", content);
        (
            desk.run(&format!(
                "bowl sweep plan.csv --until 0 --metric n=count(tick) --out out {flags}"
            )),
            desk,
        )
    };
    let (ran, desk) = sweep(
        "2024 plan\nx,panic_at,label\n10%,NA,a\n-inf,8:00,-inf\n0.2,,Total\n",
        "--clock hh:mm",
    );
    assert!(
        ran.err.contains("line 5: this row looks like a total, and is left out"),
        "{}",
        ran.err
    );
    let columns =
        ["x", "panic_at", "label"].map(|name| desk.column("out/runs.csv", name).join(" "));
    assert_eq!(columns, ["0.1 -inf", " 28800", "a '-inf"]);
    assert!(sweep("x\tn\n1.200\t1\n", "").0.err.contains("may be 1.200 or 1200"));
    assert!(sweep("label,n,x\n#1,1,\nb,2,1\n", "").0.err.contains("line 2 is taken for a comment"));
    sweep("x\tn\n1\t1.000\n", "").0.refuses(&["column `n`", "--decimal"]);
    sweep("panic_at\n8:00\n", "").0.refuses(&["--clock"]);
    sweep("x\nNA\n", "").0.refuses(&["`NA` is not a number"]);
}

#[test]
fn a_list_in_a_plan_may_hold_infinities() {
    let desk = Desk::with("plan.toml", "until = 0\n[factors]\nlimits = [[1.5, inf], [-inf]]");
    desk.run("flaky sweep plan.toml --out out").ok();
    assert_eq!(desk.column("out/runs.csv", "limits"), [r#"[1.5,"inf"]"#, r#"["-inf"]"#]);
}

/// Each is `orders.fods` as LibreOffice saves it.
#[test]
fn the_sheets_of_a_workbook_are_events_tables_and_plans() {
    for kind in ["xlsx", "ods"] {
        let book = std::fs::read(format!("{ROOT}/tests/lab/workbooks/orders.{kind}")).unwrap();
        let (name, desk) = (format!("orders.{kind}"), Desk::new());
        desk.write(&name, &book);
        let ran = desk.run(&format!("orders run {name} --origin 2024-03-01"));
        assert!(
            ran.err.contains(
                "`Orders` is read, and not `Periods`, `Plan`; choose another with `--sheet`"
            ),
            "{}",
            ran.err
        );
        let expected =
            "time,port,id,count,weight,note\n30600,got,\"a, b\",2,1.234,\n86400,got,7,4,,late\n";
        assert_eq!(ran.ok(), expected, "{kind}");

        let read = periods(&book, InputOptions::default().sheet("periods"));
        assert_eq!(
            read,
            Ok(vec![(Time::mins(510), 1200, 0.1), (Time::hours(26), 5, 1.0)]),
            "{kind}"
        );
        desk.run(&format!("bowl sweep {name} --sheet Plan --until 0 --out out")).ok();
        assert_eq!(desk.column("out/runs.csv", "x"), ["1.234", "0.5"]);

        desk.run(&format!("orders run {name} --sheet Order")).refuses(&["did you mean `Orders`"]);
        desk.write("cut", &book[..book.len() / 2]);
        desk.run("orders run cut").refuses(&["cannot be read as .xlsx or .ods"]);
    }
}
