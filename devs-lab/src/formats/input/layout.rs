//! Where an event file with a header keeps its dates, its ports and its payloads.

use devs_runtime::Time;

use super::column::{Column, rivals};
use super::date::{interval, ordered};
use super::header::{Heading, headings};
use super::options::InputOptions;
use super::split::Cells;
use super::start::is_number;
use super::table::Table;
use crate::error::{Error, Result};
use crate::formats::data::stamp::Day;
use crate::formats::data::{FIRST, ParseError, Read, Written, WrittenTime, clock};
use crate::formats::names::{self, quoted};

/// Words in the name of a column that may be the date, and in that of one that holds gaps.
const DATE_WORDS: &str = "t ts at when time date datetime timestamp epoch arrival arrived start";
const GAP_WORDS: &str = "inter interarrival gap iat delta between since";

#[derive(Debug, Default)]
pub(super) struct TableLayout {
    pub(super) time: Option<usize>,
    /// The column with the day, if `time` has only the time of day.
    pub(super) day: Option<usize>,
    /// The columns `earliest` and `latest`.
    pub(super) bounds: Option<(usize, usize)>,
    pub(super) port: Option<usize>,
    pub(super) payload: Column,
    pub(super) headings: Vec<Heading>,
}

pub(super) fn is_header(cells: &Cells, options: &InputOptions) -> bool {
    let headings = headings(cells, options);
    let has = |name| headings.iter().any(|heading| names::same(&heading.key, name));
    has("time") || has("timestamp") || (has("earliest") && has("latest"))
}

pub(super) fn is_data(cells: &Cells) -> bool {
    is_number(cells.get(0)) && !cells.get(0).ends_with(',')
}

impl TableLayout {
    /// `time` is the column of the dates, if the header does not say.
    pub(super) fn new(table: &Table, headings: Vec<Heading>, time: Option<usize>) -> Result<Self> {
        let header = table.header.clone().unwrap_or_default();
        let find = |name| {
            let mut found = headings.iter().filter(|heading| names::same(&heading.key, name));
            match (found.next(), found.next()) {
                (Some(first), Some(second)) => {
                    let cause = rivals(
                        [header.get(first.index), header.get(second.index)],
                        name,
                        &table.notation,
                    );
                    Err(Error::input(cause).at(table.place(table.header_line)))
                }
                (first, _) => Ok(first.map(|heading| heading.index)),
            }
        };
        let time = match time.map_or_else(|| find("time"), |time| Ok(Some(time)))? {
            None => find("timestamp")?,
            time => time,
        };
        let mut layout = Self {
            time,
            bounds: find("earliest")?.zip(find("latest")?),
            port: find("port")?,
            ..Self::default()
        };
        layout.headings = headings;
        for heading in &layout.headings {
            if !layout.is_date(heading) && !names::same(&heading.key, "port") {
                layout.payload.add(header.get(heading.index), &heading.key, heading.index);
            }
        }
        Ok(layout)
    }

    /// A column that is given as both the date and a field has a heading for each.
    pub(super) fn is_date(&self, heading: &Heading) -> bool {
        let (earliest, latest) = self.bounds.unzip();
        let is_alone =
            || self.headings.iter().filter(|other| other.index == heading.index).count() == 1;
        [self.time, earliest, latest].contains(&Some(heading.index))
            && (["time", "earliest", "latest"].contains(&heading.key.as_str()) || is_alone())
    }

    pub(super) fn has_dates(&self) -> bool {
        self.time.is_some() || self.bounds.is_some()
    }

    /// The one column that can be the date, as the first row shows. No field is named as those in
    /// `unread` are.
    pub(super) fn choose_time(&self, table: &Table, unread: &[&str]) -> Result<usize> {
        let (header, row) = (table.header.clone().unwrap_or_default(), &table.row);
        let (name, all) = (|index: &usize| header.get(*index), 0..header.len());
        let free: Vec<_> = all
            .filter(|index| unread.contains(&name(index)) && is_number(row.get(*index)))
            .collect();
        let is_stamp =
            |index: &usize| Day::split(row.get(*index)).is_some_and(|(_, time)| !time.is_empty());
        let is_day = |index: &usize| Day::split(row.get(*index)).is_some();
        let is_clock = |index: &usize| is_time_of_day(row.get(*index));
        let is_named = |index: &usize| {
            has_word(name(index), DATE_WORDS)
                || (table.notation.times.gaps && has_word(name(index), GAP_WORDS))
        };
        let kinds: [&dyn Fn(&usize) -> bool; 4] = [&is_stamp, &is_clock, &is_day, &is_named];
        // A clock reading may as well be how long something took.
        let has_days = free.iter().any(is_day);
        let fits = |kind: &dyn Fn(&usize) -> bool, index: &usize| {
            kind(index) && (!has_days || is_day(index) || self.day_for(table, *index).is_some())
        };
        let found = kinds
            .iter()
            .map(|kind| free.iter().filter(|index| fits(kind, index)).collect::<Vec<_>>())
            .find(|found| !found.is_empty());
        let remedy = table.notation.remedy("say which is the date, as in `time=NAME`,", "column");
        let cause = match found.as_deref().unwrap_or_default() {
            [only]
                if has_word(name(only), GAP_WORDS)
                    && !table.notation.times.gaps
                    && !is_day(only) =>
            {
                format!(
                    "{} may hold the gaps between dates; say so with `--gaps`, or else name it with `--column time=NAME`",
                    quoted(name(only))
                )
            }
            [only] => {
                table.note(format_args!(
                    "{}: the column {} is taken for the date",
                    table.name(),
                    quoted(name(only))
                ));
                return Ok(**only);
            }
            [] => format!("the header has {}", lacks_time(&header, table)),
            several => format!(
                "any of {} may be the date{remedy}",
                names::list(several.iter().map(|index| name(index)))
            ),
        };
        Err(Error::input(cause).at(table.place(table.header_line)))
    }

    /// The column that is named as the day of the times of day in the column `time`.
    fn day_for(&self, table: &Table, time: usize) -> Option<usize> {
        let own = self
            .headings
            .iter()
            .find(|heading| heading.index == time)
            .map(|heading| names::key(&heading.key))?;
        let names =
            [own.replace("time", "date"), own.replace("time", "day"), "date".into(), "day".into()];
        let days =
            || self.headings.iter().filter(|heading| is_bare_day(table.row.get(heading.index)));
        let day =
            names.iter().find_map(|name| days().find(|heading| names::same(&heading.key, name)));
        day.map(|heading| heading.index).filter(|_| is_time_of_day(table.row.get(time)))
    }

    /// At the first row, finds whether the dates are in two columns. Unless an origin is given with
    /// its day, they count from the first row's.
    pub(super) fn find_day(&mut self, table: &Table) -> Result<()> {
        let (Some(time), Some(header)) = (self.time, &table.header) else { return Ok(()) };
        let (file, notation, clock) = (table.name(), &table.notation, quoted(header.get(time)));
        self.day = self.day_for(table, time);
        let Some(day) = self.day else {
            let other = (0..header.len()).find(|&index| is_bare_day(table.row.get(index)));
            if let Some(other) = other.filter(|_| is_time_of_day(table.row.get(time))) {
                let remedy = notation.remedy("if it is their day, say `date=NAME`", "column");
                table.note(format_args!(
                    "{file}: the dates in {clock} take no account of {}{remedy}",
                    quoted(header.get(other))
                ));
            }
            return Ok(());
        };
        self.payload.mark_read(day);
        let given = notation.times.origin_text.as_deref().unwrap_or("00:00:00");
        if given != FIRST && Day::split(given).is_none() {
            let misread =
                |misread: ParseError| table.misread(table.line, &misread.within(header.get(day)));
            let first = |text: String| {
                notation.moment(Written { text: &text, column: header.get(time), is_plain: true })
            };
            let (WrittenTime::Stamp(midnight), WrittenTime::Time(start)) = (
                first(table.row.get(day).into()).map_err(misread)?,
                first(given.into()).map_err(misread)?,
            ) else {
                return Ok(());
            };
            let origin = midnight.after(start);
            let _ = notation.times.origin.set(WrittenTime::Stamp(origin));
            table.note(format_args!(
                "{file}: {} and {clock} are read as one timestamp, and date 0 is {origin}",
                quoted(header.get(day))
            ));
        }
        Ok(())
    }

    /// The earliest and the latest date of the current row.
    pub(super) fn dates(&self, table: &Table) -> Read<(Time, Time)> {
        let Table { row, notation, header, .. } = table;
        let name = |index| header.as_ref().map_or("", |header| header.get(index));
        let read = |index| {
            interval(
                Written {
                    text: row.get(index),
                    column: name(index),
                    is_plain: table.is_plain(index),
                },
                notation,
            )
        };
        match (self.bounds, self.time, self.day) {
            (Some((earliest, latest)), time, _)
                if time.is_none()
                    || !(row.get(earliest).is_empty() && row.get(latest).is_empty()) =>
            {
                let latest = if row.get(latest).is_empty() { earliest } else { latest };
                ordered(read(earliest)?.0, read(latest)?.1)
            }
            (_, Some(time), Some(day)) if !row.get(time).is_empty() => {
                if !is_bare_day(row.get(day)) {
                    return Err(ParseError::expected("a day such as 2024-03-01", row.get(day))
                        .within(name(day)));
                }
                interval(
                    Written::text(&format!("{} {}", row.get(day), row.get(time)), name(time)),
                    notation,
                )
            }
            (_, time, _) => read(time.unwrap_or_default()),
        }
    }
}

fn is_bare_day(text: &str) -> bool {
    Day::split(text).is_some_and(|(_, time)| time.is_empty())
}

fn is_time_of_day(text: &str) -> bool {
    Day::split(text).is_none() && (text.contains(':') || clock::split_half_day(text).is_some())
}

/// Whether one of the blank-separated `words` is a word of `name`, as `time` is of `arrivalTime`.
fn has_word(name: &str, words: &str) -> bool {
    let mut spaced = String::new();
    for (letter, before) in name.chars().zip(std::iter::once(' ').chain(name.chars())) {
        spaced.extend((letter.is_uppercase() && before.is_lowercase()).then_some(' '));
        spaced.extend(letter.to_lowercase());
    }
    let mut own = super::header::without_unit(&spaced).0.split(|c: char| !c.is_alphanumeric());
    own.any(|own| {
        words.split(' ').any(|word| {
            own == word || (word.len() > 3 && own.ends_with(word) && word.starts_with("time"))
        })
    })
}

fn lacks_time(cells: &Cells, table: &Table) -> String {
    let remedy = table.notation.remedy("name the date, as in `time=NAME`,", "column");
    match names::nearest("time", cells.iter()).filter(|_| cells.len() > 1) {
        Some(nearest) => {
            format!("no column `time`, which {} may be meant for{remedy}", quoted(nearest))
        }
        None => format!("no column `time`, among {}{remedy}", names::list(cells.iter())),
    }
}

/// Refuses a file whose header or first event would otherwise be passed over as a title.
pub(super) fn check_titles(table: &Table, has_rows: bool) -> Result<()> {
    let Some((line, cells)) = table.widest_title() else {
        return match table.titles.first() {
            Some(title) => Err(Error::input("a quote is not closed").at(table.place(title.number))),
            None => Ok(()),
        };
    };
    if !has_rows || (cells.len() > 1 && cells.len() >= table.row.len()) {
        let cause =
            format!("this is no event, and as a header it has {}", lacks_time(&cells, table));
        return Err(Error::input(cause).at(table.place(line)));
    }
    for title in &table.titles {
        let words: Vec<_> = title.text.split_whitespace().collect();
        if words.len() >= table.row.len() && words.last().is_some_and(|w| w.parse::<f64>().is_ok())
        {
            return Err(Error::input(format_args!(
                "{} is not a time; if the line is a title, start it with `#`",
                quoted(words[0])
            ))
            .at(table.place(title.number)));
        }
        table.tell_of_title(title);
    }
    Ok(())
}
