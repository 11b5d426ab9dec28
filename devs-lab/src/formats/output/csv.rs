//! Rows of CSV that pandas, R and spreadsheets all read as they were meant.

use std::fmt::Write;

use devs_runtime::Value;

use crate::formats::data::json::{self, NonFinite};

/// One row, built cell by cell.
#[derive(Debug, Default)]
pub(crate) struct Row {
    line: String,
}

impl Row {
    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        let guard = if needs_guard(text) { "'" } else { "" };
        // A spreadsheet may be set to split at semicolons or tabs too.
        if text.contains([',', '"', '\n', '\r', ';', '\t']) || text.trim().len() < text.len() {
            let _ = write!(self.line, "\"{guard}{}\",", text.replace('"', "\"\""));
        } else {
            self.line.extend([guard, text, ","]);
        }
        self
    }

    pub(crate) fn texts<T: AsRef<str>>(&mut self, texts: impl IntoIterator<Item = T>) -> &mut Self {
        texts.into_iter().fold(self, |row, text| row.text(text.as_ref()))
    }

    /// For numbers and times, which need no quotes.
    pub(crate) fn plain(&mut self, number: impl std::fmt::Display) -> &mut Self {
        let _ = write!(self.line, "{number},");
        self
    }

    /// A value with parts is JSON. `never` is `inf`, so that a column of times stays numeric.
    pub(crate) fn value(&mut self, value: &Value) -> &mut Self {
        match value {
            // Without quotes these would read back as no value.
            Value::Text(text) if matches!(&**text, "" | "NA" | "null") => {
                self.plain(format_args!("\"{text}\""))
            }
            Value::Text(text) => self.text(text),
            Value::Time(time) if time.is_never() => self.plain("inf"),
            Value::List(_) | Value::Record(_) => {
                self.text(&json::spelled(value, NonFinite::FloatWords))
            }
            plain => self.plain(plain),
        }
    }

    /// Hands the row, with its line end, to `write`, and starts the next.
    pub(crate) fn end<T>(&mut self, write: impl FnOnce(&str) -> T) -> T {
        self.line.pop();
        self.line.push('\n');
        let written = write(&self.line);
        self.line.clear();
        written
    }
}

/// Whether a spreadsheet would run `text` as a formula, unless an apostrophe comes first.
pub(crate) fn needs_guard(text: &str) -> bool {
    // Text that only looks guarded is guarded too, so that reading it back loses nothing.
    let bare = text.trim_start_matches('\'');
    bare.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r'])
        && (bare.parse::<f64>().is_err()
            || !bare.ends_with(|last: char| last.is_ascii_digit() || last == '.'))
}
