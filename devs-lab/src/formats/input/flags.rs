//! The input options as flags. They are apart so that no public type depends on clap.

use std::ops::{Deref, DerefMut};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::options::{InputOptions, column, origin, unit};
use crate::formats::data::{ClockForm, DateOrder, DecimalMark, TimeUnit};
use crate::formats::names;

/// An enum whose variants a flag or a key of a plan can name.
pub(super) trait Spelled: Copy + PartialEq + Send + Sync + 'static {
    /// Each variant, with its names, the usual one first, and its help.
    const SPELLINGS: &[(Self, &[&str], &str)];
}

impl Spelled for ClockForm {
    const SPELLINGS: &[(Self, &[&str], &str)] = &[
        (Self::HoursMinutes, &["hh:mm"], "Hours and minutes"),
        (Self::MinutesSeconds, &["mm:ss"], "Minutes and seconds"),
    ];
}

impl Spelled for DateOrder {
    const SPELLINGS: &[(Self, &[&str], &str)] = &[
        (Self::Dmy, &["dmy"], "The day first"),
        (Self::Mdy, &["mdy"], "The month first"),
        (Self::Ymd, &["ymd"], "The year first"),
    ];
}

impl Spelled for DecimalMark {
    const SPELLINGS: &[(Self, &[&str], &str)] =
        &[(Self::Point, &["point"], "1,234.5"), (Self::Comma, &["comma"], "1.234,5")];
}

impl Spelled for TimeUnit {
    const SPELLINGS: &[(Self, &[&str], &str)] = &[
        (Self::Nanoseconds, &["ns", "nanoseconds"], ""),
        (Self::Microseconds, &["us", "µs", "microseconds"], ""),
        (Self::Milliseconds, &["ms", "milliseconds"], ""),
        (Self::Seconds, &["s", "sec", "seconds"], ""),
        (Self::Minutes, &["min", "minutes"], ""),
        (Self::Hours, &["h", "hours"], ""),
        (Self::Days, &["d", "days"], ""),
    ];
}

pub(super) fn spelling<T: Spelled>(variant: &T) -> String {
    let found = T::SPELLINGS.iter().find(|(own, ..)| own == variant);
    found.expect("each variant has a spelling").1[0].to_owned()
}

pub(super) fn choice<T: Spelled>(text: &str) -> Result<T, String> {
    let is_meant = |name: &&str| name.eq_ignore_ascii_case(text.trim());
    let found = T::SPELLINGS.iter().find(|(_, names, _)| names.iter().any(is_meant));
    let usual = T::SPELLINGS.iter().map(|(_, names, _)| names[0]);
    found.map(|(variant, ..)| *variant).ok_or_else(|| names::unknown("choice", text, usual))
}

fn one_of<T: Spelled>() -> impl TypedValueParser<Value = T> {
    let values =
        T::SPELLINGS.iter().map(|(_, names, help)| PossibleValue::new(names[0]).help(*help));
    PossibleValuesParser::new(values).try_map(|text| choice::<T>(&text))
}

impl TimeUnit {
    pub(crate) fn named(text: &str) -> Option<Self> {
        choice(text).ok()
    }
}

/// What a command flattens into its own flags.
#[derive(Debug, Default)]
pub(crate) struct InputFlags(InputOptions);

impl Deref for InputFlags {
    type Target = InputOptions;

    fn deref(&self) -> &InputOptions {
        &self.0
    }
}

impl DerefMut for InputFlags {
    fn deref_mut(&mut self) -> &mut InputOptions {
        &mut self.0
    }
}

impl clap::Args for InputFlags {
    fn augment_args(command: Command) -> Command {
        let flag = |name: &'static str, help: &'static str| Arg::new(name).long(name).help(help);
        command.next_help_heading("What the input file means").args([
            flag(
                "column",
                "The column that is the `time`, the `date`, the `port` or a field: its heading, or \
                 its number if there is no header",
            )
            .value_name("NAME=COLUMN")
            .value_parser(column)
            .action(ArgAction::Append),
            flag(
                "origin",
                "The timestamp or the time in the file that is date 0, or `first` for that of its \
                 first row",
            )
            .value_name("WHEN")
            .value_parser(origin),
            flag("gaps", "Each date is the time since the row before").action(ArgAction::SetTrue),
            flag(
                "unit",
                "The unit of every time that is a number, or of one column: ns, us, ms, s, min, h \
                 or d",
            )
            .value_name("[NAME=]UNIT")
            .value_parser(unit)
            .action(ArgAction::Append),
            flag("clock", "What `8:00` is").value_name("FORM").value_parser(one_of::<ClockForm>()),
            flag(
                "date-order",
                "The order of the day, the month and the year, where the file leaves it in doubt",
            )
            .value_name("ORDER")
            .value_parser(one_of::<DateOrder>()),
            flag("decimal", "The decimal mark, where the file leaves it in doubt")
                .value_name("MARK")
                .value_parser(one_of::<DecimalMark>()),
            flag("sheet", "The sheet of a workbook [default: the first]").value_name("NAME"),
        ])
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for InputFlags {
    fn from_arg_matches(given: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(InputOptions {
            columns: given.get_many("column").into_iter().flatten().cloned().collect(),
            origin: given.get_one("origin").cloned(),
            gaps: given.get_flag("gaps"),
            units: given.get_many("unit").into_iter().flatten().cloned().collect(),
            clock: given.get_one("clock").copied(),
            date_order: given.get_one("date-order").copied(),
            decimal: given.get_one("decimal").copied(),
            sheet: given.get_one("sheet").cloned(),
        }))
    }

    fn update_from_arg_matches(&mut self, given: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(given).map(|flags| *self = flags)
    }
}
