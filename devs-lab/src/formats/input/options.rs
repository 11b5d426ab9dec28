//! What a file cannot say about itself.

use super::flags::{choice, spelling};
use crate::formats::data::stamp::Day;
use crate::formats::data::{
    ClockForm, DateOrder, DecimalMark, FIRST, Notation, TimeForms, TimeUnit, Written, WrittenTime,
};
use crate::formats::names::quoted;

/// What a file means, where it does not say so itself.
///
/// Each option is also a flag, and a key of a plan, of the same name.
///
/// ```
/// use devs::lab::{ClockForm, InputOptions, TimeUnit};
///
/// let options = InputOptions::default()
///     .column("start", "Shift begins")
///     .clock(ClockForm::HoursMinutes)
///     .column_unit("length", TimeUnit::Hours);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct InputOptions {
    pub(super) columns: Vec<(String, String)>,
    pub(crate) origin: Option<String>,
    pub(super) gaps: bool,
    pub(super) units: Vec<(String, TimeUnit)>,
    pub(super) clock: Option<ClockForm>,
    pub(super) date_order: Option<DateOrder>,
    pub(crate) decimal: Option<DecimalMark>,
    pub(crate) sheet: Option<String>,
}

impl InputOptions {
    /// Says which column is the field `name`, or the `time`, the `date` or the `port`: the one with
    /// this heading or, in a file with no header, with this number, from 1.
    pub fn column(mut self, name: &str, column: impl ToString) -> Self {
        self.columns.retain(|(own, _)| own != name);
        self.columns.push((name.to_owned(), column.to_string()));
        self
    }

    /// Says which timestamp or time of the file is date 0; `"first"` is that of its first row.
    pub fn origin(self, when: &str) -> Self {
        Self { origin: Some(origin(when).unwrap_or_else(|_| when.to_owned())), ..self }
    }

    /// Says that each date is the time since the row before.
    pub fn gaps(self) -> Self {
        Self { gaps: true, ..self }
    }

    /// Gives the unit of every time that is written as a number.
    pub fn unit(self, unit: TimeUnit) -> Self {
        self.column_unit("", unit)
    }

    /// Gives the unit of one field or column, whose numbers then become seconds.
    pub fn column_unit(mut self, name: &str, unit: TimeUnit) -> Self {
        self.units.retain(|(own, _)| own != name);
        self.units.push((name.to_owned(), unit));
        self
    }

    /// Says what a clock reading of two parts is.
    pub fn clock(self, form: ClockForm) -> Self {
        Self { clock: Some(form), ..self }
    }

    /// Gives the order of the day, the month and the year.
    pub fn date_order(self, order: DateOrder) -> Self {
        Self { date_order: Some(order), ..self }
    }

    /// Gives the decimal mark.
    pub fn decimal(self, mark: DecimalMark) -> Self {
        Self { decimal: Some(mark), ..self }
    }

    /// Names the sheet of a workbook.
    pub fn sheet(self, name: &str) -> Self {
        Self { sheet: Some(name.to_owned()), ..self }
    }

    /// Takes one option by its name, with the value that its flag would have.
    pub(crate) fn with(self, option: &str, text: &str) -> Result<Self, String> {
        Ok(match option {
            "column" => column(text).map(|(name, column)| self.column(&name, column))?,
            "origin" => self.origin(&origin(text)?),
            "gaps" => Self { gaps: text == "true", ..self },
            "unit" => unit(text).map(|(name, unit)| self.column_unit(&name, unit))?,
            "clock" => self.clock(choice(text)?),
            "date_order" => self.date_order(choice(text)?),
            "decimal" => self.decimal(choice(text)?),
            "sheet" => self.sheet(text),
            _ => return Err(format!("there is no option {}", quoted(option))),
        })
    }

    /// The options that say how a cell reads, and not where it is, in the form that `with` takes.
    pub(crate) fn of_cells(&self) -> Vec<(String, String)> {
        let units = self.units.iter().map(|(name, unit)| {
            let sign = if name.is_empty() { "" } else { "=" };
            ("unit", Some(format!("{name}{sign}{}", spelling(unit))))
        });
        let others = [
            ("clock", self.clock.as_ref().map(spelling)),
            ("date_order", self.date_order.as_ref().map(spelling)),
            ("decimal", self.decimal.as_ref().map(spelling)),
        ];
        units.chain(others).filter_map(|(option, text)| Some((option.to_owned(), text?))).collect()
    }

    /// These options, and those of `others` that they leave open.
    pub(crate) fn or(&self, others: &Self) -> Self {
        let all = Self {
            origin: self.origin.clone().or(others.origin.clone()),
            gaps: self.gaps || others.gaps,
            clock: self.clock.or(others.clock),
            date_order: self.date_order.or(others.date_order),
            decimal: self.decimal.or(others.decimal),
            sheet: self.sheet.clone().or(others.sheet.clone()),
            ..Self::default()
        };
        let all = others
            .columns
            .iter()
            .chain(&self.columns)
            .fold(all, |all, (name, column)| all.column(name, column));
        others
            .units
            .iter()
            .chain(&self.units)
            .fold(all, |all, (name, unit)| all.column_unit(name, *unit))
    }

    /// Those that say how the user writes numbers and times, and so may hold for other files too.
    pub(crate) fn general(&self) -> Self {
        Self {
            clock: self.clock,
            date_order: self.date_order,
            decimal: self.decimal,
            ..Self::default()
        }
    }

    /// The same, as flags.
    pub(crate) fn flags(&self) -> Vec<String> {
        let columns = self.columns.iter().map(|(name, column)| format!("--column={name}={column}"));
        let units = self.units.iter().map(|(name, unit)| {
            format!("--unit={name}{}{}", if name.is_empty() { "" } else { "=" }, spelling(unit))
        });
        let single = [
            ("origin", self.origin.clone()),
            ("clock", self.clock.as_ref().map(spelling)),
            ("date-order", self.date_order.as_ref().map(spelling)),
            ("decimal", self.decimal.as_ref().map(spelling)),
            ("sheet", self.sheet.clone()),
        ];
        let single =
            single.into_iter().filter_map(|(name, value)| Some(format!("--{name}={}", value?)));
        columns.chain(units).chain(self.gaps.then(|| "--gaps".into())).chain(single).collect()
    }

    pub(super) fn time_forms(&self) -> TimeForms {
        let (general, named): (Vec<_>, _) =
            self.units.iter().partition(|(name, _)| name.is_empty());
        let is_wrong = |order: &DateOrder| self.date_order.is_some_and(|stated| stated != *order);
        TimeForms {
            clock: self.clock,
            unit: general.last().map(|(_, unit)| *unit),
            units: named
                .into_iter()
                .map(|(name, unit)| (name.clone(), *unit, false.into()))
                .collect(),
            wrong_orders: DateOrder::ALL.into_iter().filter(is_wrong).collect(),
            origin_text: self.origin.clone(),
            gaps: self.gaps,
            ..TimeForms::default()
        }
    }
}

pub(super) fn column(text: &str) -> Result<(String, String), String> {
    let parts = text.split_once('=').map(|(name, column)| (name.trim(), column.trim()));
    let parts = parts.filter(|(name, column)| !name.is_empty() && !column.is_empty());
    parts
        .map(|(name, column)| (name.into(), column.into()))
        .ok_or("it must be like `time=Arrival`".into())
}

pub(super) fn unit(text: &str) -> Result<(String, TimeUnit), String> {
    let (name, unit) = text.rsplit_once('=').unwrap_or(("", text));
    Ok((name.trim().to_owned(), choice(unit)?))
}

/// In its one spelling, unless it takes the file's own forms to read it.
pub(super) fn origin(text: &str) -> Result<String, String> {
    let text = text.trim();
    let needs_the_file =
        Day::split(text).is_some() || text.chars().all(|c| c.is_ascii_digit() || ".:".contains(c));
    match Notation::point().moment(Written::text(text, "")) {
        _ if text.eq_ignore_ascii_case(FIRST) => Ok(FIRST.into()),
        // As a number it would be taken to be in the file's unit.
        Ok(WrittenTime::Time(time)) if text.contains(':') || text.ends_with(['m', 'M']) => {
            Ok(as_clock(time))
        }
        Ok(WrittenTime::Time(time)) => Ok(time.to_string()),
        Ok(WrittenTime::Stamp(stamp)) => Ok(stamp.to_string()),
        Err(_) if needs_the_file && !text.is_empty() => Ok(text.to_owned()),
        Err(misread) => Err(misread.cause),
    }
}

/// `hh:mm:ss`, which no unit changes.
pub(super) fn as_clock(time: devs_runtime::Time) -> String {
    let minute = devs_runtime::Time::mins(1).ticks();
    let (minutes, seconds) =
        (time.ticks() / minute, devs_runtime::Time::from_ticks(time.ticks() % minute));
    let pad = if seconds.as_secs_f64() < 10.0 { "0" } else { "" };
    format!("{:02}:{:02}:{pad}{seconds}", minutes / 60, minutes % 60)
}
