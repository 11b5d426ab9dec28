//! `describe` and `graph`: the model without running it.

use std::path::{Path, PathBuf};

use devs_runtime::Settings;
use devs_runtime::inspect::{Part, WiringWarning};
use serde_json::json;

use super::model::{Assignments, check_tables_kept};
use crate::error::Result;
use crate::formats::data::json;
use crate::formats::data::parameters::Parameters;
use crate::formats::output::{Destination, extension, text};
use crate::formats::structure::{ModelTree, graphviz, mermaid, tree};
use crate::runs::context::BuildContext;
use crate::runs::subject::Subject;

#[derive(Debug, clap::Args)]
pub(super) struct Describe {
    #[command(flatten)]
    set: Assignments,
    /// The format [default: by the file's name, or else text]
    #[arg(long)]
    format: Option<DescribeFormat>,
    /// The same as `--format json`
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum DescribeFormat {
    Text,
    Json,
}

impl Describe {
    pub(super) fn execute(self, subject: &dyn Subject) -> Result<()> {
        let (defaults, parameters) = (subject.defaults()?, self.set.parameters(subject)?);
        let (outline, warnings) = inspect(subject, &parameters, self.out.as_deref(), |top| {
            (ModelTree::of(top), top.warnings())
        })?;
        let by_name = self.out.as_deref().is_some_and(|out| extension(out) == "json");
        let text = if self
            .format
            .map_or(self.json || by_name, |format| format == DescribeFormat::Json)
        {
            let list = defaults.list().into_iter().map(|(name, default)| {
                let default = serde_json::from_str::<serde_json::Value>(&json::text(default));
                json!({ "name": name, "default": default.unwrap_or_default() })
            });
            let mut whole = json!({
                "version": 1,
                "model": outline,
                "observations": outline.observations().into_iter().map(|o| o.0).collect::<Vec<_>>(),
                "parameters": list.collect::<Vec<_>>(),
            });
            if !warnings.is_empty() {
                let each = |warning: &WiringWarning| json!({ "path": warning.path, "message": warning.kind.to_string() });
                whole["warnings"] = warnings.iter().map(each).collect();
            }
            format!("{whole:#}\n")
        } else {
            let observations = outline.observations().into_iter().map(|(path, of)| vec![path, of]);
            let sections = [
                tree(&outline),
                section("Observations, for --view:", observations.collect()),
                parameter_list(&defaults),
                section(
                    "Warnings:",
                    warnings
                        .into_iter()
                        .map(|each| vec![each.path, each.kind.to_string()])
                        .collect(),
                ),
            ];
            sections.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n")
        };
        Destination::to(self.out.as_deref())?.put(&text)
    }
}

/// Builds the model, and looks at it.
fn inspect<T>(
    subject: &dyn Subject,
    parameters: &Parameters,
    out: Option<&Path>,
    look: impl FnOnce(Part<'_>) -> T,
) -> Result<T> {
    let context = BuildContext::default();
    let model = subject.start(parameters, &context, Settings::default())?;
    check_tables_kept(&context, &[out])?;
    Ok(look(model.part()))
}

pub(super) fn parameter_list(defaults: &Parameters) -> String {
    let rows =
        defaults.list().into_iter().map(|(name, value)| vec![name, Parameters::shown(value)]);
    section("Parameters, for --set, with their defaults:", rows.collect())
}

fn section(title: &str, rows: text::TextTable) -> String {
    let lines: String = text::aligned(&rows).lines().map(|line| format!("  {line}\n")).collect();
    if rows.is_empty() { lines } else { format!("{title}\n{lines}") }
}

#[derive(Debug, clap::Args)]
pub(super) struct GraphCommand {
    #[command(flatten)]
    set: Assignments,
    /// The format [default: by the file's name, or else dot]
    #[arg(long)]
    format: Option<Language>,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Language {
    /// Graphviz
    #[value(alias = "graphviz")]
    Dot,
    /// A Mermaid flowchart
    Mermaid,
}

impl GraphCommand {
    pub(super) fn execute(self, subject: &dyn Subject) -> Result<()> {
        let parameters = self.set.parameters(subject)?;
        let outline = inspect(subject, &parameters, self.out.as_deref(), ModelTree::of)?;
        let by_name = match self.out.as_deref().map(extension).as_deref() {
            Some("mmd" | "mermaid") => Language::Mermaid,
            _ => Language::Dot,
        };
        let text = match self.format.unwrap_or(by_name) {
            Language::Dot => graphviz(&outline),
            Language::Mermaid => mermaid(&outline),
        };
        Destination::to(self.out.as_deref())?.put(&text)
    }
}
