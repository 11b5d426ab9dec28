//! Deriving one name from another, and guessing at a misspelt one.

use quote::format_ident;
use syn::Ident;
use syn::ext::IdentExt;

/// The name as the user means it, without `r#`.
pub(crate) fn text(name: &Ident) -> String {
    name.unraw().to_string()
}

/// `Clerk` and `Input` give `ClerkInput`.
pub(crate) fn suffixed(name: &Ident, suffix: &str) -> Ident {
    format_ident!("{name}{suffix}", span = name.span())
}

/// `give_up` gives `GiveUp`. `None` if that is no identifier, as for `_1` or `self_`.
pub(crate) fn variant(name: &Ident) -> Option<Ident> {
    let capitalised = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    let camel: String = text(name).split('_').map(capitalised).collect();
    let valid = camel != "Self" && camel.starts_with(char::is_alphabetic);
    valid.then(|| Ident::new(&camel, name.span()))
}

/// The end of a message about an unknown name: the nearest of `known`, or else all of them.
pub(crate) fn hint(unknown: &str, known: &[String]) -> String {
    let nearest =
        known.iter().map(|name| (distance(unknown, name), name)).min_by_key(|pair| pair.0);
    match nearest {
        Some((distance, name)) if distance <= unknown.len().max(3).div_ceil(3) => {
            format!("; did you mean `{name}`?")
        }
        Some(_) => format!("; expected one of `{}`", known.join("`, `")),
        None => String::new(),
    }
}

/// Levenshtein's distance.
fn distance(from: &str, to: &str) -> usize {
    let mut row: Vec<usize> = (0..=to.chars().count()).collect();
    for ours in from.chars() {
        let mut diagonal = row[0];
        row[0] += 1;
        for (column, theirs) in to.chars().enumerate() {
            let replaced = diagonal + usize::from(ours != theirs);
            diagonal = row[column + 1];
            row[column + 1] = replaced.min(diagonal + 1).min(row[column] + 1);
        }
    }
    row[row.len() - 1]
}
