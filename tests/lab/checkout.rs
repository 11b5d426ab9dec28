//! The `checkout` example.

use crate::support::{Desk, case, sample};

#[test]
fn one_clerk_follows_lindleys_recursion() {
    let desk = Desk::with("in.csv", sample("customers.csv"));
    desk.run("checkout run in.csv --out out.csv").ok();
    let number = |cell: &String| cell.parse::<f64>().unwrap();
    let mut free = 0.0_f64;
    let expected = desk.table("in.csv").into_iter().map(|row| {
        free = free.max(number(&row["time"])) + number(&row["service"]);
        free
    });
    let left: Vec<_> = desk.column("out.csv", "time").iter().map(number).collect();
    assert_eq!(left, expected.collect::<Vec<_>>());
}

#[test]
#[ignore = "needs DEVS_CASES"]
fn the_three_shops_of_adevs_are_reproduced() {
    let desk = Desk::with("input", case("checkout-line/input"));
    let departures = |flags: &str| -> Vec<String> {
        desk.run(&format!("checkout run input --out out.csv {flags}")).ok();
        let line = |row: std::collections::BTreeMap<String, String>| {
            ["entered", "service", "time", "waited"].map(|name| &*row[name]).join(" ")
        };
        desk.table("out.csv").into_iter().map(line).collect()
    };
    let expected = |name: &str| -> Vec<String> {
        let text = String::from_utf8(case(&format!("checkout-line/{name}"))).unwrap();
        text.lines().filter(|line| !line.starts_with('#')).map(str::to_owned).collect()
    };
    assert_eq!(departures(""), expected("output_c1.ok"));
    assert_eq!(departures("--set express=true"), expected("output_c2.ok"));

    // That file's dispatcher miscounts, and so sends the last customer to the longer line.
    let mut two_clerks = expected("output_mc.ok");
    two_clerks.splice(5.., ["11 1 18 6", "8 20 29 1", "10 2 31 19"].map(str::to_owned));
    assert_eq!(departures("--set clerks=2"), two_clerks);
}
