//! The page, and the only place where text becomes HTML.

use std::fmt::Write;

use crate::formats::output::text::TextTable;

pub(crate) struct Page {
    html: String,
    figures: usize,
    in_figures: bool,
}

impl Page {
    pub(crate) fn new(title: &str) -> Self {
        let (title, style) = (escape(title), include_str!("style.css"));
        // The policy holds the page to its word: it runs nothing and fetches nothing.
        let html = format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{title}</h1>\n"
        );
        Self { html, figures: 0, in_figures: false }
    }

    pub(crate) fn heading(&mut self, text: &str) {
        self.block(&format!("<h2>{}</h2>", escape(text)));
    }

    pub(crate) fn paragraph(&mut self, text: &str) {
        self.block(&format!("<p>{}</p>", escape(text)));
    }

    /// A sentence that stands out.
    pub(crate) fn answer(&mut self, text: &str) {
        self.block(&format!(
            "<p class=\"answer\">{}</p>",
            escape(text).replace(" ± ", "&nbsp;±&nbsp;")
        ));
    }

    pub(crate) fn subheading(&mut self, text: &str) {
        self.block(&format!("<h3>{}</h3>", escape(text)));
    }

    pub(crate) fn warning(&mut self, text: &str) {
        self.block(&format!("<p class=\"warning\">{}</p>", escape(text)));
    }

    /// `svg` goes in as it is. Figures that follow one another sit side by side as room allows.
    pub(crate) fn figure(&mut self, svg: &str, caption: &str) {
        if !std::mem::replace(&mut self.in_figures, true) {
            self.html.push_str("<div class=\"figures\">\n");
        }
        self.figures += 1;
        let (number, caption) = (self.figures, escape(caption));
        let _ = writeln!(
            self.html,
            "<figure>\n{svg}<figcaption><b>Figure {number}.</b> {caption}</figcaption>\n</figure>"
        );
    }

    pub(crate) fn table(&mut self, table: &TextTable) {
        let is_number = |cell: &String| {
            let first = cell.split([' ', '%']).next().unwrap_or_default();
            first.is_empty() || cell == "the same" || first.parse::<f64>().is_ok()
        };
        // A narrow column may break only a long word of its heading.
        let is_short = |cell: &str| cell.split(' ').all(|word| word.chars().count() <= 12);
        let is_numeric =
            |column| table.iter().skip(1).filter_map(|row| row.get(column)).all(is_number);
        let numeric: Vec<_> = (0..table.first().map_or(0, Vec::len)).map(is_numeric).collect();
        let mut html = String::from("<div class=\"table\"><table>\n");
        for (index, row) in table.iter().enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            html.push_str("<tr>");
            for (cell, &numeric) in row.iter().zip(&numeric) {
                let class = match cell.rsplit(' ').next() {
                    _ if index == 0 && is_short(cell) && numeric => " class=\"number short\"",
                    _ if index == 0 && is_short(cell) => " class=\"short\"",
                    _ if !numeric => "",
                    Some("✓") => " class=\"number met\"",
                    Some("✗") => " class=\"number missed\"",
                    Some("?" | "clear)") => " class=\"number unclear\"",
                    _ => " class=\"number\"",
                };
                let _ = write!(html, "<{tag}{class}>{}</{tag}>", escape(cell));
            }
            html.push_str("</tr>\n");
        }
        self.block(&(html + "</table></div>"));
    }

    /// Cuts a table that is too wide for a printed page into several, which each begin with its first
    /// few columns, the `repeated` ones.
    pub(crate) fn wide_table(&mut self, table: &TextTable, repeated: usize) {
        const LETTERS: usize = 100;
        let Some((header, rows)) = table.split_first() else { return };
        // Text wraps, and so does a heading; a number does not.
        let width = |column: usize| {
            let words = header[column].split(' ').map(|word| word.chars().count().min(24));
            let cells = rows.iter().map(|row| {
                row[column].chars().count().min(if column < repeated { 24 } else { 44 })
            });
            words.chain(cells).max().unwrap_or(0) + 3
        };
        let (room, mut start) = (LETTERS.saturating_sub((0..repeated).map(width).sum()), repeated);
        while start < header.len() {
            let mut taken = 0;
            let fits = (start..header.len()).take_while(|&column| {
                taken += width(column);
                taken <= room
            });
            let end = start + fits.count().max(1);
            self.table(
                &table.iter().map(|row| [&row[..repeated], &row[start..end]].concat()).collect(),
            );
            start = end;
        }
    }

    /// A table of two columns, or nothing if it would have no rows.
    pub(crate) fn pairs(
        &mut self,
        header: [&str; 2],
        rows: impl Iterator<Item = (String, String)>,
    ) {
        let header = header.map(str::to_owned).to_vec();
        let rows = rows.take(200).map(|(name, value)| vec![name, shorten(&value, 200)]);
        let table: TextTable = std::iter::once(header).chain(rows).collect();
        if table.len() > 1 {
            self.table(&table);
        }
    }

    fn block(&mut self, html: &str) {
        if std::mem::take(&mut self.in_figures) {
            self.html.push_str("</div>\n");
        }
        self.html.extend([html, "\n"]);
    }

    pub(crate) fn finish(mut self) -> String {
        self.block("</body>\n</html>");
        self.html
    }
}

/// Text for the content or an attribute of an HTML or SVG element.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            _ if is_unfit(letter) => escaped.push(' '),
            _ => escaped.push(letter),
        }
    }
    escaped
}

/// XML allows the last two nowhere, not even as references.
fn is_unfit(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}')
}

/// The text on one line, cut to `most` letters.
pub(crate) fn shorten(text: &str, most: usize) -> String {
    let mut letters = text.chars().map(|letter| if is_unfit(letter) { ' ' } else { letter });
    let short: String = letters.by_ref().take(most).collect();
    if letters.next().is_some() { short + "…" } else { short }
}
