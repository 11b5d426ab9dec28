//! The messages that a plan keeps.

use devs::lab::{Plan, StudyOptions, program};
use devs::prelude::*;

use crate::comparisons::PRIORITY;
use crate::support::{Desk, ROOT, Ran};

#[test]
fn the_kept_messages_are_those_of_each_run_alone() {
    let plan =
        "until = 300\nwarmup = 100\nreplicas = 2\noutputs = ['done']\n[factors]\ntalk = [100, 900]";
    let desk = Desk::with("plan.toml", plan);
    desk.run("centre sweep plan.toml --out out").ok();
    let mut expected =
        "scenario,replica,talk,time,born,wait,class,answered,value.talk,pace,ahead\n".to_owned();
    for run in desk.table("out/runs.csv") {
        let alone = desk.run(&format!(
            "centre run --until 300 --seed {} --set talk={}",
            run["seed"], run["talk"]
        ));
        for line in alone.ok().lines().skip(1) {
            expected += &format!(
                "{},{},{},{}\n",
                run["scenario"],
                run["replica"],
                run["talk"],
                line.replace(",done,", ",")
            );
        }
    }
    assert!(expected.lines().count() > 40);
    for flags in ["", "--fresh --isolate", "--report page.html"] {
        desk.run(&format!("centre sweep plan.toml --out out {flags}")).ok();
        assert_eq!(desk.read("out/outputs/done.csv"), expected);
        assert_eq!(std::fs::read_dir(desk.path("out/outputs")).unwrap().count(), 1);
    }
}

#[test]
fn a_failed_run_keeps_no_messages_and_a_silent_port_has_a_header() {
    let desk = Desk::with("plan.toml", "until = 2\noutputs = 'tick'\n[factors]\npanic_at = [2, 9]");
    desk.run("bowl sweep plan.toml --out out").fails(1, &["1 of 2"]);
    assert_eq!(
        desk.read("out/outputs/tick.csv"),
        "scenario,replica,panic_at,time,value\n1,0,9,1,1\n1,0,9,2,2\n"
    );
    desk.run("bowl sweep plan.toml --out out --fresh --until 0").ok();
    assert_eq!(desk.read("out/outputs/tick.csv"), "scenario,replica,panic_at,time\n");
}

#[derive(Clone, Debug, serde::Serialize)]
#[serde(tag = "kind")]
enum Entry {
    Opened { by: &'static str },
    Sold { price: u32 },
}

/// Opens at date 1, and then sells at each date.
#[atomic]
#[derive(Debug, Default)]
struct Till {
    #[output]
    log: Entry,
    sales: u32,
}

#[atomic]
impl Atomic for Till {
    fn start(&mut self) -> Time {
        Time::secs(1)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        let price = self.sales;
        out.send(TillOutput::Log(if price == 0 {
            Entry::Opened { by: "a,\nb" }
        } else {
            Entry::Sold { price }
        }));
    }

    fn internal(&mut self) -> Time {
        self.sales += 1;
        Time::secs(1)
    }
}

#[test]
fn messages_whose_fields_differ_share_one_table() {
    let (desk, plan) =
        (Desk::new(), Plan::from_toml("outputs = ['log']\n[factors]\nuntil = [1, 2]").unwrap());
    program!(Till::default).sweep(&plan, &StudyOptions::new(desk.path("out"))).unwrap();
    assert_eq!(
        desk.read("out/outputs/log.csv"),
        "scenario,replica,until,time,kind,by,price\n0,0,1,1,Opened,\"a,\nb\",\n1,0,2,1,Opened,\"a,\nb\",\n1,0,2,2,Sold,,1\n"
    );
}

#[test]
fn other_outputs_are_never_mixed_in_or_overwritten() {
    let desk = Desk::with("plan.toml", "until = 2\noutputs = ['tick']");
    std::fs::create_dir_all(desk.path("out/outputs")).unwrap();
    desk.write("out/outputs/mine", "mine");
    desk.run("bowl sweep plan.toml --out out").refuses(&["no study wrote"]);
    desk.write("plain.toml", "until = 2");
    desk.run("bowl sweep plain.toml --out out --fresh").ok();
    assert_eq!(desk.read("out/outputs/mine"), "mine");

    desk.run("bowl sweep plain.toml --out other").ok();
    desk.run("bowl sweep plan.toml --out other").refuses(&["`outputs` differs"]);
    desk.write("plan.toml", "until = 2\noutputs = ['tock']");
    desk.run("bowl sweep plan.toml").refuses(&["line 2", "did you mean `tick`"]);
}

#[test]
#[ignore = "needs Python with pandas and scipy, and R"]
fn numpy_and_scipy_get_the_same_figures_from_the_kept_messages() {
    let plan = format!(
        "outputs = ['done']\n{}p90 = 'quantile(done.wait, 0.9)'",
        PRIORITY.replace("9000", "60000")
    );
    let desk = Desk::with("plan.toml", plan);
    desk.run("centre sweep plan.toml --out out").ok();
    Ran::of(desk.tool("python3").arg(format!("{ROOT}/tests/lab/scripts/check_study.py"))).ok();
    let code = "x <- read.csv('out/outputs/done.csv'); cat(nrow(x), is.numeric(x$wait), is.numeric(x$talk))";
    let rows = desk.table("out/outputs/done.csv").len();
    assert_eq!(Ran::of(desk.tool("Rscript").args(["-e", code])).ok(), format!("{rows} TRUE TRUE"));
}
