//! Names as people type them.

use std::fmt::Write;

/// Whether two names differ only in letter case, spaces, hyphens and underscores.
pub(crate) fn same(left: &str, right: &str) -> bool {
    left == right || letters(left).eq(letters(right))
}

/// What names that are the [`same`] have in common.
pub(crate) fn key(name: &str) -> String {
    letters(name).collect()
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars()
        .filter(|&letter| !letter.is_whitespace() && letter != '_' && letter != '-')
        .flat_map(char::to_lowercase)
}

/// Where `name` stands among `known`. An exact spelling wins over a loose one.
pub(crate) fn position<'a>(
    name: &str,
    mut known: impl Iterator<Item = &'a str> + Clone,
) -> Option<usize> {
    let exact = known.clone().position(|candidate| candidate == name);
    exact.or_else(|| known.position(|candidate| same(candidate, name)))
}

/// The known name that `name` is most likely a slip for.
pub(crate) fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = letters(name).take(LONGEST).collect();
    known
        .map(|candidate| {
            let plain: String = letters(candidate).take(LONGEST).collect();
            (strsim::jaro_winkler(&name, &plain), candidate)
        })
        .filter(|&(likeness, _)| likeness > 0.75)
        .max_by(|left, right| left.0.total_cmp(&right.0))
        .map(|(_, candidate)| candidate)
}

/// Says that there is no `what` called `name`, and what there is.
pub(crate) fn unknown<'a>(
    what: &str,
    name: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> String {
    let mut message = format!("there is no {what} {}", quoted(name));
    let _ = match nearest(name, known.clone()) {
        Some(nearest) => write!(message, "; did you mean `{nearest}`?"),
        None if known.clone().next().is_none() => write!(message, ", nor any other"),
        None => write!(message, "; choose from {}", list(known)),
    };
    message
}

/// The first few names, quoted.
pub(crate) fn list<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let shown: Vec<_> = names.by_ref().take(16).map(quoted).collect();
    shown.join(", ") + if names.next().is_some() { ", …" } else { "" }
}

const LONGEST: usize = 80;

/// A user's text, fit for a one-line message on a terminal.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(LONGEST).collect();
    format!("`{}{}`", printable(&shown), if shown.len() < text.len() { "…" } else { "" })
}

/// The text with its control characters spelled out.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// Whether two names differ only by their case or by one letter.
pub(crate) fn is_slip(word: &str, other: &str) -> bool {
    let letters = |name| key(name).replace(|it: char| it.is_ascii_digit(), "");
    let (ours, theirs) = (letters(word), letters(other));
    same(word, other) || (ours.len() > 3 && strsim::osa_distance(&ours, &theirs) == 1)
}
