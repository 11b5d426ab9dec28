//! Where a table starts: its separator and its header, below any titles.

use super::source::{InputLine, LineSource, json_members};
use super::split::{Cells, Separator};
use crate::error::{Error, Result};
use crate::formats::data::stamp::Day;
use crate::formats::data::{CellKind, clock};

/// The most lines of titles above the table.
pub(super) const MOST_TITLES: usize = 100;
/// The most lines, and bytes, that are looked at to find the start.
const MOST_AHEAD: (usize, usize) = (10_000, 4 << 20);
/// A header's cell may be wrapped.
const MOST_HEADER_LINES: usize = 10;

/// How the rows of one kind of table are known.
pub(crate) struct TableShape<'a> {
    pub(crate) is_header: &'a dyn Fn(&Cells) -> bool,
    pub(crate) is_data: &'a dyn Fn(&Cells) -> bool,
    /// Whether any row of words above the data may be its header, if no row `is_header`.
    pub(crate) takes_any_header: bool,
}

#[derive(Default)]
pub(super) struct Start {
    /// `None` is a file of blanks, or one with no rows.
    pub(super) mark: Option<char>,
    pub(super) header: Option<(u64, Cells)>,
    pub(super) is_json: bool,
    /// Whether the header is as `run` writes it.
    pub(super) is_own: bool,
    /// The lines above that are neither blank nor comments, and whether each could be data.
    pub(super) titles: Vec<(InputLine, bool)>,
}

/// A line, with its cells under each separator that could split it: most cells first, blanks last.
struct HeaderCandidate {
    line: InputLine,
    /// How many lines are ahead of it, and how many it takes.
    place: (usize, usize),
    ways: Vec<(Separator, Cells)>,
}

impl HeaderCandidate {
    fn cells(&self, separator: Separator) -> Option<&Cells> {
        self.ways.iter().find(|way| way.0 == separator).map(|way| &way.1)
    }

    /// Whether it could be a row of data under such a header.
    fn fits(&self, (separator, header): &(Separator, Cells)) -> bool {
        let widths = header.len().min(2)..=header.len();
        self.cells(*separator).is_some_and(|row| widths.contains(&row.len()) && has_number(row))
    }

    fn data(&self, shape: &TableShape<'_>) -> Option<Separator> {
        let (words, marks): (Vec<_>, Vec<_>) =
            self.ways.iter().partition(|way| way.0 == Separator::Blanks);
        let (separator, _) = words.iter().chain(&marks).find(|way| (shape.is_data)(&way.1))?;
        let is_alone = marks.iter().all(|way| way.1.len() == 1) && self.line.cells.is_none();
        Some(if is_alone { Separator::Blanks } else { *separator })
    }
}

/// Whether `text` is a number, a clock reading, a timestamp or an interval.
pub(crate) fn is_number(text: &str) -> bool {
    let text = clock::split_half_day(text).map_or(text, |(time, _)| time);
    let is_in_a_date = |c: char| c.is_ascii_digit() || ".,:+-−±/=eE[] ".contains(c);
    let digits = text.trim_start_matches(['[', '-', '−', '+', '.', ' ']);
    Day::split(text).is_some()
        || (digits.starts_with(|c: char| c.is_ascii_digit())
            && (text.starts_with('[') || text.chars().all(is_in_a_date)))
}

fn has_number(cells: &Cells) -> bool {
    cells.iter().any(is_number)
}

/// Reads up to the first row of data. If there is neither header nor data, it stops at the limit.
pub(super) fn find(source: &mut LineSource, shape: &TableShape<'_>) -> Result<Start> {
    while source.peek(0)?.is_some_and(|line| line.is_bare() || line.is_comment()) {
        source.skip(1);
    }
    let first = source.peek(0)?.filter(|line| line.cells.is_none()).cloned().unwrap_or_default();
    let (text, place) = (first.text.trim(), source.lines.place(first.number));
    if ["{", "["].contains(&text) || text.starts_with("[{") {
        return Err(Error::input(
            "JSON is read as one object on each line, as `jq -c '.[]'` writes it",
        )
        .at(place));
    }
    // Some programs put one object above a table, to describe it.
    let is_object = |text: &str| {
        text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
    };
    let mut ahead = 1;
    while is_object(text)
        && ahead < MOST_AHEAD.0
        && source.peek(ahead)?.is_some_and(|line| line.is_bare() || line.is_comment())
    {
        ahead += 1;
    }
    if is_object(text) && source.peek(ahead)?.is_none_or(|line| is_object(&line.text)) {
        let members = json_members(text).map_err(|cause| Error::input(cause).at(place))?;
        let mut keys = Cells::default();
        members.iter().for_each(|(key, _)| _ = keys.push(key, CellKind::Bare));
        return Ok(Start { header: Some((first.number, keys)), is_json: true, ..Start::default() });
    }
    let lines = candidates(source)?;
    let any = || {
        shape
            .takes_any_header
            .then(|| header(&lines, shape, &|at, way| is_above_data(&lines, at, way)))
            .flatten()
    };
    let found = header(&lines, shape, &|at, way| {
        // `3 time 5` is an event for the port `time`.
        let is_event =
            shape.takes_any_header && way.0 == Separator::Blanks && (shape.is_data)(&way.1);
        (shape.is_header)(&way.1) && !is_event && !splits_cells(&lines, at, way)
    })
    .or_else(any);
    let data = || lines.iter().enumerate().find_map(|(at, line)| Some((at, line.data(shape)?)));
    let (at, separator) = found
        .map(|(at, way)| (at, way.0))
        .or_else(data)
        .unwrap_or((lines.len(), Separator::Blanks));
    let is_noted = |line: &HeaderCandidate| {
        line.data(shape).is_some()
            || found.is_some_and(|(_, way)| {
                line.fits(way) && line.cells(way.0).is_some_and(|row| row.len() == way.1.len())
            })
    };
    let passed = match lines.get(at).filter(|_| found.is_none()) {
        Some(first_row) => first_row.place.0,
        None => lines.get(at).or(lines.last()).map_or(0, |line| line.place.0 + line.place.1),
    };
    source.skip(passed);
    Ok(Start {
        mark: if let Separator::Mark(mark) = separator { Some(mark) } else { None },
        header: found.map(|(at, way)| (lines[at].line.number, way.1.clone())),
        is_json: false,
        is_own: found.is_some() && (lines[at].line.text.clone() + ",").starts_with("time,port,"),
        titles: lines[..at].iter().map(|line| (line.line.clone(), is_noted(line))).collect(),
    })
}

fn candidates(source: &mut LineSource) -> Result<Vec<HeaderCandidate>> {
    let (mut marks, mut lines) = (Separator::MARKS.to_vec(), Vec::new());
    let (mut ahead, mut bytes) = (0, 0);
    while lines.len() <= MOST_TITLES && ahead < MOST_AHEAD.0 && bytes < MOST_AHEAD.1 {
        let Some(mut line) = source.peek(ahead)?.cloned() else { break };
        let (mut taken, stated) = (1, line.text.trim_matches('"').strip_prefix("sep="));
        bytes += line.text.len();
        if let Some(mark) = stated.and_then(|rest| rest.chars().next()) {
            marks = vec![Separator::Mark(mark)];
        } else if !line.is_bare() && !line.is_comment() {
            let (mut joined, mut length) = (line.text.clone(), 1);
            let is_open = |text: &str| marks.iter().any(|&mark| Cells::of(text, mark).is_none());
            while line.cells.is_none() && length < MOST_HEADER_LINES && is_open(&joined) {
                let Some(next) = source.peek(ahead + length)? else { break };
                (joined, length) = (format!("{joined}\n{}", next.text), length + 1);
                if !is_open(&joined) {
                    (line.text, taken) = (joined.clone(), length);
                }
            }
            lines.push(HeaderCandidate { ways: ways(&line, &marks), line, place: (ahead, taken) });
        }
        ahead += taken;
    }
    Ok(lines)
}

fn ways(line: &InputLine, marks: &[Separator]) -> Vec<(Separator, Cells)> {
    if let Some(cells) = &line.cells {
        return vec![(Separator::Mark(','), cells.clone())];
    }
    let split = |separator| Some((separator, Cells::of(&line.text, separator)?));
    let mut ways: Vec<_> = marks.iter().copied().filter_map(split).collect();
    ways.sort_by_key(|(_, cells)| std::cmp::Reverse(cells.len()));
    ways.extend(split(Separator::Blanks).filter(|(_, words)| words.len() > 1));
    ways
}

type Way = (Separator, Cells);

/// The best of the lines that may be the header: one with no numbers, then one with marks between
/// its cells, then the widest, then the first. A title may well name a column.
fn header<'a>(
    lines: &'a [HeaderCandidate],
    shape: &TableShape<'_>,
    may_be: &dyn Fn(usize, &Way) -> bool,
) -> Option<(usize, &'a Way)> {
    let rank = |(separator, cells): &Way| {
        (!has_number(cells), *separator != Separator::Blanks && cells.len() > 1, cells.len())
    };
    // "Time, 12.30" is a detail of the export, and no column is named so.
    let has_value = |cells: &Cells| {
        is_number(cells.get(0))
            || cells.iter().any(|cell| is_number(cell) && cell.contains([':', '-', '.', '/']))
    };
    let (mut best, mut rows) = (None::<(usize, &Way)>, 0);
    for (at, line) in lines.iter().enumerate() {
        let way = line.ways.iter().find(|way| !has_value(&way.1) && may_be(at, way));
        // What is as wide as the header, and starts as a row does, is no title of it.
        let is_row = |above: &HeaderCandidate, way: &Way| {
            above.cells(way.0).is_some_and(|row| row.len() >= way.1.len() && (shape.is_data)(row))
        };
        match way.filter(|way| !lines[..at].iter().any(|above| is_row(above, way))) {
            Some(way) if best.is_none_or(|(_, best)| rank(way) > rank(best)) => {
                (best, rows) = (Some((at, way)), 0)
            }
            _ => {
                rows +=
                    usize::from(best.map_or(line.data(shape).is_some(), |(_, way)| line.fits(way)))
            }
        }
        // By now the table has begun.
        if rows > 2 {
            break;
        }
    }
    best
}

fn is_above_data(lines: &[HeaderCandidate], at: usize, way: &Way) -> bool {
    let is_words = way.0 != Separator::Blanks && way.1.len() > 1 && !has_number(&way.1);
    is_words && lines.get(at + 1).is_some_and(|next| next.fits(way))
}

/// Whether this way parts the line at blanks that are within its cells, as in `id,start time`.
fn splits_cells(lines: &[HeaderCandidate], at: usize, (separator, words): &Way) -> bool {
    // Tabs and blanks may be mixed.
    let below = lines.get(at + 1).and_then(|next| next.cells(Separator::Blanks));
    let is_mixed = |way: &Way| {
        way.0 == Separator::Mark('\t') && below.is_some_and(|row| row.len() == words.len())
    };
    *separator == Separator::Blanks
        && lines[at].ways.iter().any(|way| is_above_data(lines, at, way) && !is_mixed(way))
}
