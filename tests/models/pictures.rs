//! Cell spaces in the report of a run.

use std::process::ExitCode;

use devs::lab::Program;
use devs::models::cells::*;
use devs::prelude::*;

/// Catches from the neighbour in the first slot.
#[derive(Clone, Debug)]
struct Copies;

impl Rule for Copies {
    type State = String;

    fn next(&self, own: &String, neighbours: Neighbours<String>) -> (String, Time) {
        (neighbours.get(0).unwrap_or(own).clone(), Time::secs(1))
    }
}

fn report<M: Model>(program: Program<M>, flags: &[&str]) -> String
where
    devs::Input<M>: serde::de::DeserializeOwned + Sync + 'static,
    devs::Output<M>: serde::Serialize,
{
    let folder = tempfile::tempdir().unwrap();
    let [page, out] =
        ["page.html", "out.csv"].map(|name| folder.path().join(name).display().to_string());
    let words = [&["run", "--report", &page, "--out", &out], flags].concat();
    assert_eq!(program.by_default(words).main_with(["space"]), ExitCode::SUCCESS);
    // The program has silenced panics, and other tests need theirs.
    drop(std::panic::take_hook());
    std::fs::read_to_string(&page).unwrap()
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    text.split(start).skip(1).map(|rest| rest.split(end).next().unwrap()).collect()
}

fn front(size: [usize; 2]) -> CellSpace<InertialCell<Copies>> {
    let grid = Grid::bounded(size, Neighbourhood::custom([[-1, 0]]));
    CellSpace::inertial(grid, Copies, |at| if at == [0, 1] { "<hot>" } else { "cold" }.to_owned())
}

#[test]
fn each_frame_shows_the_cells_at_its_date() {
    let html = report(devs::lab::program!(|| front([20, 3])), &[]);
    let dates = between(&html, ">t = ", "<");
    assert_eq!(dates, ["0", "2", "4", "6", "8", "10", "12", "14", "16", "18", "19"]);
    let hot = dates.iter().map(|date| format!("M0 1h{}", date.parse::<usize>().unwrap() + 1));
    assert_eq!(between(&html, "<path stroke=\"#009e73\" d=\"", "\""), hot.collect::<Vec<_>>());
    assert!(html.contains("&lt;hot&gt;") && !html.contains("<hot>"));
}

#[test]
fn a_large_space_is_sampled_and_a_known_end_is_parted_evenly() {
    let html = report(devs::lab::program!(|| front([450, 4])), &["--until", "80"]);
    assert_eq!(between(&html, ">t = ", "<"), ["0", "10", "20", "30", "40", "50", "60", "70", "80"]);
    assert!(html.contains("One cell in 3 is drawn") && html.contains("viewBox=\"0 -0.5 150 2\""));
}

#[derive(Clone, Debug)]
struct Heat;

impl Flow for Heat {
    fn rate(&self, value: f64, neighbours: Neighbours<f64>) -> f64 {
        neighbours.iter().map(|other| other - value).sum()
    }
}

coupled! {
    struct Forge { rod: CellSpace<QssCell<Heat>, 1> }
    couplings {}
}

#[test]
fn a_row_of_numbers_is_one_picture_with_time_running_down() {
    let grid = || Grid::bounded([40], Neighbourhood::moore(1));
    let forge = move || Forge {
        rod: CellSpace::qss(grid(), Heat, 0.01, |[x]| f64::from(u8::from((15..25).contains(&x)))),
    };
    let html = report(devs::lab::program!(forge), &["--until", "32"]);
    assert!(
        html.contains("rod.cells[*].state, 40 by 1") && html.contains("viewBox=\"0 -0.5 40 129\"")
    );
    assert!(between(&html, "<path stroke=", "/>").len() > 20);
    assert!(!html.contains("<h2>Views</h2>"));
}
