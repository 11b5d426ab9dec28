//! The prose as text for a terminal, and as a page.

use devs_runtime::inspect::Part;

use super::findings::Findings;
use super::prose::{self, Block};
use super::timeline;
use crate::data::parameters::Parameters;
use crate::names::printable;
use crate::output::text::aligned;
use crate::report::Page;
use crate::structure::Outline;

/// The checks come last, where a terminal leaves them in sight.
pub(crate) fn text(findings: &Findings<'_>) -> String {
    let mut text = String::new();
    for block in prose::summary(findings) {
        if let Block::Sentence(line) | Block::Warning(line) = block {
            text += &format!("{line}\n");
        }
    }
    for block in prose::details(findings).into_iter().chain(prose::answers(findings)) {
        match block {
            Block::Heading(line) => text += &format!("\n{}\n", printable(&line)),
            Block::Sentence(line) | Block::Warning(line) => text += &format!("  {line}\n"),
            Block::Table(table) => {
                text.extend(aligned(&table).lines().map(|row| format!("  {row}\n")))
            }
        }
    }
    text
}

pub(crate) fn page(findings: &Findings<'_>, top: Part<'_>, parameters: &Parameters) -> String {
    let mut page = Page::new(&format!("{}: exploration", findings.model));
    add(&mut page, prose::summary(findings));
    add(&mut page, prose::answers(findings));
    page.heading("Timeline");
    page.figure(
        &timeline(findings),
        "When the inputs and the outputs may come, and the value of each view. In a hatched band \
         the value depends on the input dates.",
    );
    add(&mut page, prose::details(findings));
    page.heading("Model");
    page.diagram(&Outline::of(top));
    let listed =
        parameters.list().into_iter().map(|(name, value)| (name, Parameters::shown(value)));
    page.pairs(["parameter", "value"], listed);
    page.finish()
}

fn add(page: &mut Page, blocks: Vec<Block>) {
    for block in blocks {
        match block {
            Block::Heading(text) => page.heading(&text),
            Block::Sentence(text) => page.paragraph(&text),
            Block::Warning(text) => page.warning(&text),
            Block::Table(table) => page.table(&table),
        }
    }
}
