//! A line as cells.
//!
//! A CSV library would not do: it reads on in silence past a quote that is never closed, takes a
//! quote after a space for text, and would split the interval `[5, 6]`.

use std::ops::Range;

use crate::formats::data::CellKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Mark(char),
    Blanks,
}

impl Separator {
    pub(super) const MARKS: [Self; 4] =
        [Self::Mark(';'), Self::Mark('\t'), Self::Mark(','), Self::Mark('|')];

    fn is(self, letter: char) -> bool {
        match self {
            Self::Mark(mark) => letter == mark,
            Self::Blanks => letter.is_whitespace(),
        }
    }
}

/// The cells of one row, trimmed and unquoted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    text: String,
    spans: Vec<(Range<usize>, CellKind)>,
}

/// A quote is still open at the end of the text.
pub(super) struct OpenQuote;

/// How a quote within a quoted cell is written.
#[derive(Clone, Copy, PartialEq)]
enum Escape {
    Doubled,
    /// As R's `write.table` does.
    Backslash,
}

impl Cells {
    /// A row that the laboratory wrote.
    pub(crate) fn of_csv(line: &str) -> Option<Self> {
        let mut cells = Self::default();
        cells.split(line, Separator::Mark(','), true).ok().map(|()| cells)
    }

    pub(super) fn of(line: &str, separator: Separator) -> Option<Self> {
        let mut cells = Self::default();
        cells.split(line, separator, false).ok().map(|()| cells)
    }

    /// `is_own` says that the file may be one that `run` wrote. Other programs may put every cell in
    /// quotes, so that `""` is only an empty one.
    pub(super) fn split(
        &mut self,
        line: &str,
        separator: Separator,
        is_own: bool,
    ) -> Result<(), OpenQuote> {
        let doubled = self.split_by(line, separator, Escape::Doubled);
        let is_sound = doubled.as_ref().map_or(is_own, |has_strays| !has_strays);
        if is_sound || !line.contains("\\\"") {
            doubled?;
        } else if !matches!(self.split_by(line, separator, Escape::Backslash), Ok(false)) {
            self.split_by(line, separator, Escape::Doubled)?;
        }
        for (_, kind) in self.spans.iter_mut().filter(|(span, _)| span.is_empty() && !is_own) {
            *kind = CellKind::Bare;
        }
        Ok(())
    }

    /// Tells whether any quote was out of place.
    fn split_by(
        &mut self,
        line: &str,
        separator: Separator,
        escape: Escape,
    ) -> Result<bool, OpenQuote> {
        self.text.clear();
        self.spans.clear();
        let blanks = separator == Separator::Blanks;
        let (mut rest, mut has_strays, has_quotes) = (line, false, line.contains('"'));
        loop {
            rest = rest
                .trim_start_matches(|c: char| c.is_whitespace() && (blanks || !separator.is(c)));
            if blanks && (rest.is_empty() || rest.starts_with("# ")) {
                break;
            }
            let (start, mut kind) = (self.text.len(), CellKind::Bare);
            if let Some(inside) = rest.strip_prefix('"') {
                (rest, kind) = (self.unquote(inside, escape)?, CellKind::Quoted);
            }
            let whole = bracketed(rest);
            let end = rest[whole..].find(|c| separator.is(c)).map_or(rest.len(), |at| whole + at);
            let bare = rest[..end].trim_end();
            has_strays |= has_quotes
                && (bare.contains('"') || (kind == CellKind::Quoted && !bare.is_empty()));
            self.text.push_str(bare);
            self.spans.push((
                start + usize::from(is_guarded(&self.text[start..]))..self.text.len(),
                kind,
            ));
            let mut after = rest[end..].chars();
            if after.next().is_none() {
                break;
            }
            rest = after.as_str();
        }
        Ok(has_strays)
    }

    fn unquote<'a>(&mut self, mut inside: &'a str, escape: Escape) -> Result<&'a str, OpenQuote> {
        loop {
            let (text, after) = inside.split_once('"').ok_or(OpenQuote)?;
            let (text, more) = match escape {
                Escape::Doubled => (text, after.strip_prefix('"')),
                Escape::Backslash => {
                    text.strip_suffix('\\').map_or((text, None), |text| (text, Some(after)))
                }
            };
            self.text.push_str(text);
            let Some(more) = more else { return Ok(after) };
            self.text.push('"');
            inside = more;
        }
    }

    /// Adds a cell, and gives its index.
    pub(super) fn push(&mut self, text: &str, kind: CellKind) -> usize {
        self.spans.push((self.text.len()..self.text.len() + text.len(), kind));
        self.text.push_str(text);
        self.spans.len() - 1
    }

    /// The count of cells up to the last one that is not empty: spreadsheets pad rows with separators.
    pub(crate) fn len(&self) -> usize {
        self.spans.iter().rposition(|(span, _)| !span.is_empty()).map_or(0, |last| last + 1)
    }

    /// Empty beyond the last cell.
    pub(crate) fn get(&self, index: usize) -> &str {
        self.spans.get(index).map_or("", |(span, _)| &self.text[span.clone()])
    }

    pub(super) fn kind(&self, index: usize) -> CellKind {
        self.spans.get(index).map_or(CellKind::Bare, |&(_, kind)| kind)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// The length of the bracketed numbers or dates that `text` starts with.
fn bracketed(text: &str) -> usize {
    let Some(inside) = text.strip_prefix('[') else { return 0 };
    let after =
        inside.trim_start_matches(|c: char| c.is_ascii_digit() || " .,;:+-eETZ".contains(c));
    if after.starts_with(']') { text.len() - after.len() } else { 0 }
}

/// Whether an apostrophe was put in front so that a spreadsheet would see no formula.
fn is_guarded(cell: &str) -> bool {
    cell.strip_prefix('\'').is_some_and(crate::formats::output::csv::needs_guard)
}
