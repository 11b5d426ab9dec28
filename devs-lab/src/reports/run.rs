//! The page of `run`.

use devs_runtime::inspect::Part;
use devs_runtime::view::{Sample, Summaries, View};
use devs_runtime::{Time, Value};

use super::chart::MOST_SERIES;
use super::film::Films;
use super::page::{Page, shorten};
use super::steps::{MOST_PLOTS, StepPlots};
use crate::formats::data::parameters::Parameters;
use crate::formats::output::text::{TextTable, rounded};
use crate::formats::output::{SUMMARY, summary_cells};
use crate::formats::structure::ModelTree;

/// What the page keeps of the views.
pub(crate) struct ViewLog {
    plots: StepPlots,
    summaries: Summaries,
    warmup: Time,
}

impl ViewLog {
    pub(crate) fn new(warmup: Time) -> Self {
        Self { plots: StepPlots::default(), summaries: Summaries::new().warmup(warmup), warmup }
    }

    pub(crate) fn add(&mut self, sample: &Sample<'_>) {
        self.plots.add(sample.date, sample.path, sample.value);
        self.summaries.record(sample);
    }
}

/// What it keeps of the outputs: how many each port has sent, over time.
#[derive(Default)]
pub(crate) struct OutputLog {
    plots: StepPlots,
    counts: Vec<(&'static str, String, i128)>,
}

impl OutputLog {
    pub(crate) fn add(&mut self, at: Time, port: &'static str) {
        let known = self.counts.iter().position(|count| count.0 == port);
        let index = known.unwrap_or_else(|| {
            let name = format!("count({port})");
            self.plots.add(Time::ZERO, &name, &Value::Int(0));
            self.counts.push((port, name, 0));
            self.counts.len() - 1
        });
        let (_, name, count) = &mut self.counts[index];
        *count += 1;
        self.plots.add(at, name, &Value::Int(*count));
    }
}

/// Views of every observation, but of a large collection only as many members as can be drawn.
pub(crate) fn every_observation(top: Part<'_>, Films { films }: &Films) -> Vec<View> {
    let observations = ModelTree::of(top).observations().into_iter();
    let views = observations.filter_map(|(path, _)| View::new(&path).ok());
    // A cell space has its picture.
    let views = views.filter(|view| !films.iter().any(|film| film.shows(view)));
    let few = |view: View| {
        let mut members = Vec::new();
        view.owners().visit(top, |path, _| {
            // One too many, so that the plot says that there are more.
            if members.len() <= MOST_SERIES {
                members.extend(View::new(&format!("{path}.{}", view.observation())));
            }
        });
        if members.len() > MOST_SERIES { members } else { vec![view] }
    };
    let views = views.filter(|view| view.check(top).is_ok()).take(MOST_PLOTS + 1);
    views.flat_map(few).map(|view| view.on_change().at_finish()).collect()
}

/// Also samples `view` a thousand times in the run, for a value that moves between events.
pub(crate) fn between_events(view: View, until: Time) -> View {
    let period = Time::from_ticks(until.ticks() / 1000);
    if until.is_never() || period == Time::ZERO { view } else { view.every(period) }
}

/// `facts` is a sentence on how the run was made.
pub(crate) fn run(
    facts: &str,
    (end, top): (Time, Part<'_>),
    parameters: &Parameters,
    films: &Films,
    views: &ViewLog,
    outputs: &OutputLog,
) -> Page {
    let mut page = Page::new(&format!("{}: run", top.name()));
    page.paragraph(facts);
    super::picture::draw(films, &mut page);
    if !views.plots.is_empty() {
        page.heading("Views");
        views.plots.draw(&mut page, end);
        let cell = |value: Value| match value {
            Value::Float(number) => rounded(number),
            other => shorten(&other.to_string(), 80),
        };
        let rows = views.summaries.at(end).into_iter().take(200);
        let rows = rows.map(|summary| summary_cells(summary).map(cell).to_vec());
        page.table(
            &std::iter::once(SUMMARY.map(str::to_owned).to_vec())
                .chain(rows)
                .collect::<TextTable>(),
        );
        page.paragraph(&format!("Means are weighted by time, from {} to {end}.", views.warmup));
    }
    if !outputs.plots.is_empty() {
        page.heading("Outputs");
        outputs.plots.draw(&mut page, end);
    }
    page.model(top, parameters);
    page
}
