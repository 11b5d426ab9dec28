//! Plans: how factors combine, and what is refused before anything runs.

use crate::support::Desk;

const METRICS: &str = "\n[metrics]\nheight = \"last(height)\"\n";

fn swept(plan: &str) -> Desk {
    let desk = Desk::with("plan.toml", format!("until = 1\n{plan}{METRICS}"));
    desk.run("bowl sweep plan.toml --out out").ok();
    desk
}

fn levels(desk: &Desk, factor: &str) -> String {
    desk.column("out/runs.csv", factor).join(" ")
}

#[test]
fn a_product_has_every_combination() {
    let desk =
        swept("[factors]\nn = { from = 6, to = 7 }\nx = { from = 0.1, to = 0.3, step = 0.1 }");
    assert_eq!(levels(&desk, "n"), "6 6 6 7 7 7");
    assert_eq!(levels(&desk, "x"), "0.1 0.2 0.3 0.1 0.2 0.3");
    assert!(levels(&desk, "height").ends_with(" 4"));
}

#[test]
fn a_zip_repeats_a_single_value() {
    let desk = swept(
        "design = \"zip\"\n[factors]\nn = [1, 2, 3]\nat.x = 4\ny = { from = 1, to = -1, count = 3 }",
    );
    assert_eq!(
        [levels(&desk, "n"), levels(&desk, "at.x"), levels(&desk, "y")],
        ["1 2 3", "4 4 4", "1 0 -1"]
    );
}

#[test]
fn a_latin_hypercube_meets_each_stratum_of_each_factor_once() {
    let desk = swept(
        "design = \"latin-hypercube\"\nsamples = 20\n[factors]\n\
         x = { from = 0, to = 20 }\ny = { from = 0, to = 20 }\nn = { from = 0, to = 19 }",
    );
    let strata = |factor| -> Vec<u32> {
        desk.column("out/runs.csv", factor)
            .iter()
            .map(|x| x.parse::<f64>().unwrap() as u32)
            .collect()
    };
    for factor in ["x", "y", "n"] {
        let mut sorted = strata(factor);
        sorted.sort_unstable();
        assert_eq!(sorted, (0..20).collect::<Vec<_>>());
    }
    assert_ne!(strata("x"), strata("y"));
    assert!(levels(&desk, "x").contains('.'));
}

#[test]
fn the_end_date_and_the_input_may_be_factors() {
    let plan = "[factors]\ninput = [\"a\", \"b\"]\nuntil = [2, \"00:01:00\"]\n[metrics]\ngone = \"count(depart)\"";
    let desk = Desk::with("plan.toml", plan);
    desk.write("a", "0 1\n");
    desk.write("b", "0 1\n0 1\n0 1\n");
    desk.run("checkout sweep plan.toml --out out").ok();
    assert_eq!([levels(&desk, "until"), levels(&desk, "gone")], ["2 60 2 60", "1 1 2 3"]);
}

#[test]
fn a_table_is_a_plan_however_it_was_saved() {
    let clean = "label,x,n,until\nfirst,0.5,,2\nsecond,,1000,\n";
    let runs = |content: Vec<u8>| {
        let desk = Desk::with("plan.csv", content);
        desk.run("bowl sweep plan.csv --until 3 --set n=4 --metric ticks=count(tick)").ok();
        let cells = |row: std::collections::BTreeMap<String, String>| {
            ["label", "x", "n", "until", "ticks"].map(|name| &*row[name]).join(" ")
        };
        desk.table("plan.results/runs.csv").into_iter().map(cells).collect::<Vec<_>>()
    };
    let variants: [Vec<u8>; 5] = [
        clean.into(),
        clean.replace(',', ";").replace('.', ",").replace('\n', "\r\n").into(),
        format!("\u{feff}{}", clean.replace(',', "\t"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        format!("Plan of the x study\n\n# a comment\n{clean},,,\n").into(),
        " Label ,X,N,Until\nfirst,5e-1,,00:00:02\nsecond,,1e3\n".into(),
    ];
    for variant in variants {
        assert_eq!(runs(variant), ["first 0.5 4 2 2", "second 0 1000 3 3"]);
    }
}

#[test]
fn a_row_of_totals_is_not_run_in_silence() {
    let desk = Desk::with("plan.csv", "label,n\ntotal load,1\nsecond,2\nTotal,3\n");
    let ran = desk.run("bowl sweep plan.csv --until 1 --metric ticks=count(tick)");
    assert_eq!(ran.err.matches("looks like a total").count(), 1);
    assert!(ran.err.contains("line 4: this row looks like a total"), "{}", ran.err);
}

#[test]
fn a_toml_plan_reads_the_same_from_windows() {
    let plan = format!("until = 1\n[factors]\nx = [1, 2]{METRICS}");
    let wide = format!("\u{feff}{}", plan.replace('\n', "\r\n"));
    let desk = Desk::with("clean.toml", plan);
    desk.write("wide.toml", wide.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    desk.run("bowl sweep clean.toml").ok();
    desk.run("bowl sweep wide.toml").ok();
    assert_eq!(desk.files("clean.results"), desk.files("wide.results"));
}

#[test]
fn a_mistake_is_refused_with_its_line_before_anything_runs() {
    let plans: [(&str, &[&str]); 17] = [
        ("replica = 3", &["line 2", "did you mean `replicas`"]),
        ("replicas = 0", &["line 2", "at least 1"]),
        ("replicas = = 3", &["line 2"]),
        ("design = \"latin\"", &["line 2", "`latin-hypercube`"]),
        ("views = [\"hieght\"]", &["line 2", "`height`"]),
        ("[set]\nnoice = 1", &["line 3", "did you mean `noise`"]),
        ("[factors]\nnoice = [1]", &["line 3", "did you mean `noise`"]),
        ("[factors]\nn = [1, 2.5]", &["line 3", "`2.5` is not a whole number"]),
        ("[set]\nn = 1\n[factors]\nn = [2]", &["line 3", "`n` is a factor"]),
        ("[factors]\nn = []", &["line 3", "empty"]),
        ("[factors]\nx = { from = 0, to = 1, stp = 1 }", &["line 3", "did you mean `step`"]),
        ("[factors]\nx = { from = 0, to = 1, step = 0 }", &["line 3", "never get"]),
        ("[factors]\nx = { from = 0, to = 0.5 }", &["line 3", "`step`"]),
        ("design = \"zip\"\n[factors]\nx = [1, 2, 3]\ny = [1, 2]", &["line 5", "1 or 3"]),
        ("[metrics]\nh = \"mean(hieght)\"", &["line 3", "`height`"]),
        ("[metrics]\nh = \"maen(height)\"", &["line 3", "did you mean `mean`"]),
        ("[precision]\nmetric = \"h\"\nrelative = 0.1", &["line 3", "no metric `h`"]),
    ];
    for (plan, parts) in plans {
        let desk = Desk::with("plan.toml", format!("until = 1\n{plan}\n"));
        desk.run("bowl sweep plan.toml --out out").refuses(parts);
        assert!(!desk.path("out").exists());
    }
    let table = |rows: &str| Desk::with("plan.csv", rows).run("bowl sweep plan.csv --until 1");
    table("x,noice\n1,2\n").refuses(&["line 1", "did you mean `noise`"]);
    table("noice\n1\n").refuses(&["line 1", "did you mean `noise`"]);
    table("x,n\n1,2\n1,many\n").refuses(&["line 3", "column `n`", "`many`"]);
    table("x;y\n1.200;0,5\n").refuses(&["line 2", "column `x`", "--decimal"]);
}
