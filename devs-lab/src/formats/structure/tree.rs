//! The outline as indented text.

use std::fmt::Write;

use super::ModelTree;

pub(crate) fn tree(top: &ModelTree) -> String {
    let mut text = String::new();
    branch(top, "", &mut text);
    text
}

fn branch(model: &ModelTree, indent: &str, text: &mut String) {
    let _ = writeln!(text, "{indent}{}", model.title());
    let indent = format!("{indent}  ");
    let lists = [
        ("input", &model.inputs),
        ("output", &model.outputs),
        ("observe", &model.observations),
        ("request", &model.requests),
    ];
    for (kind, list) in lists {
        for item in list {
            let _ = writeln!(text, "{indent}{kind} {}: {}", item.name, item.of);
        }
    }
    for (path, of) in &model.expected {
        let _ = writeln!(text, "{indent}observe {path}: {of}");
    }
    for component in &model.components {
        branch(component, &indent, text);
    }
    for link in &model.couplings {
        let _ = writeln!(text, "{indent}{} {}", link.kind.name(), link.text);
    }
    if model.cut {
        let _ = writeln!(text, "{indent}…");
    }
}
