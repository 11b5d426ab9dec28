//! Frames of the cell spaces in a run.
//!
//! A cell space is a coupled model that observes `columns`, and has a collection `cells` whose
//! members observe `state`.

use devs_runtime::inspect::{Component, Monitor, Part};
use devs_runtime::view::View;
use devs_runtime::{BoxError, Path, Time, Value};

const MOST_SPACES: usize = 4;
/// The most cells drawn each way. A larger space is sampled.
const MOST_ACROSS: usize = 200;

/// Takes evenly spaced frames of every cell space, in bounded memory.
#[derive(Default)]
pub(crate) struct Films {
    pub(super) films: Vec<Film>,
}

pub(super) struct Film {
    pub(super) path: Path,
    /// The columns and the rows of the space.
    pub(super) size: [usize; 2],
    /// Of this many cells each way, one is drawn.
    pub(super) stride: usize,
    /// The states drawn, row by row.
    pub(super) frames: Vec<(Time, Vec<Value>)>,
    /// The end of a run may not be known, so this doubles whenever there are too many frames.
    period: Time,
}

fn cells(space: Part<'_>) -> Option<Component<'_>> {
    space.components().find(|each| each.name() == "cells" && each.is_collection())
}

impl Films {
    pub(crate) fn new(top: Part<'_>, until: Time) -> Self {
        let mut films = Vec::new();
        top.walk(|path, part| {
            if films.len() < MOST_SPACES {
                films.extend(Film::of(path, part, until));
            }
        });
        Self { films }
    }
}

impl Film {
    fn of(path: &Path, space: Part<'_>, until: Time) -> Option<Self> {
        let cells = cells(space)?;
        cells.member(Some(0))?.observe("state")?;
        let Value::Int(columns @ 1..) = space.observe("columns")? else { return None };
        let columns = usize::try_from(columns).ok()?;
        let size = [columns, cells.members().count().div_ceil(columns)];
        // Doubling leads from either to round dates: parts of the whole run, or whole units.
        let period = match until.ticks() {
            ticks @ 1.. if ticks % 512 == 0 => until / 512,
            _ => Time::secs(1) / 512,
        };
        let stride = size[0].max(size[1]).div_ceil(MOST_ACROSS);
        Some(Self { path: path.clone(), size, stride, frames: Vec::new(), period })
    }

    /// Whether the space is one row, and so is drawn as one picture with time running down.
    pub(super) fn is_line(&self) -> bool {
        self.size[1] == 1
    }

    /// Whether `view` would only repeat what the picture shows.
    pub(super) fn shows(&self, view: &View) -> bool {
        let (view, space) = (view.to_string(), format!("{}.", self.path));
        let own = view.strip_prefix(space.trim_start_matches('.'));
        matches!(own, Some("cells[*].state" | "columns" | "layout.columns"))
    }

    fn due(&self) -> Time {
        self.period.checked_mul(self.frames.len() as u64).unwrap_or(Time::NEVER)
    }

    fn shoot(&mut self, now: Time, top: Part<'_>) {
        let space = self.path.segments().iter().try_fold(top, |part, segment| part.child(*segment));
        let cells = space.and_then(cells);
        let [columns, rows] = self.size.map(|side| (0..side).step_by(self.stride));
        let indices = rows.flat_map(|row| columns.clone().map(move |column| (column, row)));
        let state =
            |(column, row)| cells?.member(Some(column + row * self.size[0]))?.observe("state");
        let frame = indices.map(|place| state(place).unwrap_or(Value::Empty)).collect();
        self.frames.push((now, frame));
    }
}

impl Monitor for Films {
    fn follows(&self) -> bool {
        false
    }

    fn wake(&self) -> Time {
        self.films.iter().map(Film::due).min().unwrap_or(Time::NEVER)
    }

    fn settled(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
        for film in self.films.iter_mut().filter(|film| film.due() == now) {
            film.shoot(now, top);
            if film.frames.len() > if film.is_line() { 129 } else { 11 } {
                film.period = film.period.checked_mul(2).unwrap_or(Time::NEVER);
                film.frames = std::mem::take(&mut film.frames).into_iter().step_by(2).collect();
            }
        }
        Ok(())
    }

    fn finish(&mut self, now: Time, top: Part<'_>) -> Result<(), BoxError> {
        let unfinished = |film: &&mut Film| film.frames.last().is_none_or(|(last, _)| *last != now);
        self.films.iter_mut().filter(unfinished).for_each(|film| film.shoot(now, top));
        Ok(())
    }
}
