//! The prose as text for a terminal, and as a page.

use devs_runtime::inspect::Part;

use super::prose::{self, Passage};
use super::timeline;
use crate::formats::data::parameters::Parameters;
use crate::formats::names::printable;
use crate::formats::output::text::aligned;
use crate::reports::Page;
use crate::studies::exploration::findings::Findings;

pub(crate) fn text(findings: &Findings<'_>) -> String {
    let mut text = String::new();
    write(&mut text, prose::answers(findings));
    text += if text.is_empty() { "" } else { "\n" };
    for block in prose::summary(findings) {
        if let Passage::Sentence(line) | Passage::Warning(line) = block {
            text += &format!("{line}\n");
        }
    }
    write(&mut text, prose::details(findings));
    text
}

fn write(text: &mut String, blocks: Vec<Passage>) {
    for block in blocks {
        match block {
            Passage::Heading(line) if text.is_empty() => *text = format!("{}\n", printable(&line)),
            Passage::Heading(line) => *text += &format!("\n{}\n", printable(&line)),
            Passage::Sentence(line) | Passage::Warning(line) => *text += &format!("  {line}\n"),
            Passage::TextTable(table) => {
                text.extend(aligned(&table).lines().map(|row| format!("  {row}\n")))
            }
        }
    }
}

pub(crate) fn page(findings: &Findings<'_>, top: Part<'_>, parameters: &Parameters) -> String {
    let mut page = Page::new(&format!("{}: exploration", findings.model));
    add(&mut page, prose::answers(findings));
    add(&mut page, prose::summary(findings));
    page.heading("Timeline");
    page.figure(
        &timeline(findings),
        "When the inputs and the outputs may come, and the value of each view. In a hatched band \
         the value depends on the input dates.",
    );
    add(&mut page, prose::details(findings));
    page.model(top, parameters);
    page.finish()
}

fn add(page: &mut Page, blocks: Vec<Passage>) {
    for block in blocks {
        match block {
            Passage::Heading(text) => page.heading(&text),
            Passage::Sentence(text) => page.paragraph(&text),
            Passage::Warning(text) => page.warning(&text),
            Passage::TextTable(table) => page.table(&table),
        }
    }
}
