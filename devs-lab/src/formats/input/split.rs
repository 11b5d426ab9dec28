//! A line as cells.
//!
//! A CSV library would not do: it reads on in silence past a quote that is never closed, takes a
//! quote after a space for text, and would split the interval `[5, 6]`.

use std::ops::Range;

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
    spans: Vec<Range<usize>>,
}

/// A quote is still open at the end of the text.
pub(super) struct OpenQuote;

impl Cells {
    pub(crate) fn of_csv(line: &str) -> Option<Self> {
        Self::of(line, Separator::Mark(','))
    }

    pub(super) fn of(line: &str, separator: Separator) -> Option<Self> {
        let mut cells = Self::default();
        cells.split(line, separator).ok().map(|()| cells)
    }

    pub(super) fn split(&mut self, line: &str, separator: Separator) -> Result<(), OpenQuote> {
        self.text.clear();
        self.spans.clear();
        let blanks = separator == Separator::Blanks;
        let mut rest = line;
        loop {
            rest = rest
                .trim_start_matches(|c: char| c.is_whitespace() && (blanks || !separator.is(c)));
            if blanks && (rest.is_empty() || rest.starts_with("# ")) {
                break;
            }
            let start = self.text.len();
            if let Some(inside) = rest.strip_prefix('"') {
                rest = self.unquote(inside)?;
            }
            let whole = bracketed(rest);
            let end = rest[whole..].find(|c| separator.is(c)).map_or(rest.len(), |at| whole + at);
            self.text.push_str(rest[..end].trim_end());
            self.spans.push(start + usize::from(is_guarded(&self.text[start..]))..self.text.len());
            let mut after = rest[end..].chars();
            if after.next().is_none() {
                break;
            }
            rest = after.as_str();
        }
        // Spreadsheets pad rows with separators.
        while self.spans.pop_if(|span| span.start == span.end).is_some() {}
        Ok(())
    }

    fn unquote<'a>(&mut self, mut inside: &'a str) -> Result<&'a str, OpenQuote> {
        loop {
            let (text, after) = inside.split_once('"').ok_or(OpenQuote)?;
            self.text.push_str(text);
            let Some(more) = after.strip_prefix('"') else { return Ok(after) };
            self.text.push('"');
            inside = more;
        }
    }

    /// The count of cells up to the last one that is not empty.
    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    /// Empty beyond the last cell.
    pub(crate) fn get(&self, index: usize) -> &str {
        self.spans.get(index).map_or("", |span| &self.text[span.clone()])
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
