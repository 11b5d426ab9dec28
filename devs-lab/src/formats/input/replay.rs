//! An event file again, with exact dates in place of its intervals.

use devs_runtime::Time;

use super::header::{Heading, without_unit};
use super::layout::TableLayout;
use super::options::{InputOptions, as_clock};
use super::split::Separator;
use super::table::Table;
use crate::formats::data::{CellKind, DecimalMark};
use crate::formats::output::csv::needs_guard;

/// The rows of a file without their dates. Payloads keep their text, so they read as they did.
#[derive(Default)]
pub(crate) struct Replay {
    separator: char,
    decimal_comma: bool,
    /// Whether the file's numbers have a unit, which its dates then must not be taken to have.
    has_unit: bool,
    advice: String,
    header: String,
    /// Each with its line in the file.
    rows: Vec<(u64, String)>,
}

impl Replay {
    pub(super) fn new(table: &Table, options: &InputOptions) -> Self {
        let separator = match table.separator {
            _ if table.is_json() => ',',
            Separator::Mark(mark) => mark,
            Separator::Blanks => ' ',
        };
        let spent = [
            (options.origin.is_some(), "`--origin`"),
            (options.gaps, "`--gaps`"),
            (!options.columns.is_empty(), "`--column`"),
            (options.sheet.is_some(), "`--sheet`"),
        ];
        let spent: Vec<_> =
            spent.into_iter().filter_map(|(is_given, flag)| is_given.then_some(flag)).collect();
        let advice = (!spent.is_empty())
            .then(|| format!("# These are dates of the run: give no {}.\n", spent.join(" or ")));
        Self {
            separator,
            has_unit: !options.units.is_empty(),
            advice: advice.unwrap_or_default(),
            ..Self::default()
        }
    }

    /// Keeps the table's current row. If there is no header, its date takes `date_cells` cells.
    pub(super) fn add(&mut self, table: &Table, layout: Option<&TableLayout>, date_cells: usize) {
        let Table { row, header, .. } = table;
        let (mut kept, mut names): (Vec<_>, _) = ((date_cells..row.len()).collect(), String::new());
        if let Some((layout, header)) = layout.zip(header.as_ref()) {
            let fields = layout.headings.iter().filter(|heading| !layout.is_date(heading));
            kept = fields.clone().map(|heading| heading.index).collect();
            for Heading { index, key } in fields {
                let name = Some(header.get(*index)).filter(|name| without_unit(name).0 == key);
                names += &format!(
                    "{}{}",
                    self.separator,
                    self.cell(name.unwrap_or(key), CellKind::Bare)
                );
            }
            self.header = format!("time{names}\n");
        }
        while kept.pop_if(|&mut index| index >= row.len()).is_some() {}
        let cells = kept.into_iter().map(|index| {
            format!("{}{}", self.separator, self.cell(row.get(index), row.kind(index)))
        });
        self.rows.push((table.line, cells.collect()));
        let is_one_column = header.as_ref().is_some_and(|header| header.len() == 1);
        self.decimal_comma = table.notation.decimal() == DecimalMark::Comma && !is_one_column;
    }

    fn cell(&self, text: &str, kind: CellKind) -> String {
        let guard = if needs_guard(text) { "'" } else { "" };
        let is_special = |c: char| c == self.separator || c.is_whitespace() || "\"[#".contains(c);
        let is_text = kind == CellKind::Quoted && matches!(text, "" | "NA" | "null");
        if text.contains(is_special) || is_text || (text.is_empty() && self.separator == ' ') {
            format!("\"{guard}{}\"", text.replace('"', "\"\""))
        } else {
            format!("{guard}{text}")
        }
    }

    /// The line of the file on which an input is.
    pub(crate) fn line(&self, input: usize) -> u64 {
        self.rows[input].0
    }

    /// The file in which the inputs have these dates.
    pub(crate) fn text(&self, dates: &[Time]) -> String {
        self.text_of(&Vec::from_iter(dates.iter().copied().enumerate()))
    }

    /// The file that has only these inputs, in this order.
    pub(crate) fn text_of(&self, inputs: &[(usize, Time)]) -> String {
        let mut text = self.advice.clone() + &self.header;
        for (date, (_, rest)) in inputs.iter().map(|(input, date)| (date, &self.rows[*input])) {
            let mut date = if self.has_unit { as_clock(*date) } else { date.to_string() };
            // Three decimals could be read as a group of thousands.
            let is_plain = !self.decimal_comma && self.separator == ',';
            if !is_plain && date.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
                date.push('0');
            }
            if self.decimal_comma {
                date = date.replace('.', ",");
            }
            text.extend([&self.cell(&date, CellKind::Bare), rest, "\n"]);
        }
        text
    }
}
