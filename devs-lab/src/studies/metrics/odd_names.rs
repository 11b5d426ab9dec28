//! A field's name may have signs and blanks in it, as the key `A+` of a map has, or a field that
//! serde calls `wait-time`. As a statistic's whole argument, such a name comes before arithmetic.

use super::binder::Binder;
use crate::error::Result;
use crate::studies::expression::{self, Call, Expression, Grouping, Statistic};

pub(super) fn parse(text: &str, binder: &Binder<'_>) -> Result<(Expression, Vec<Grouping>)> {
    let parsed = expression::parse_grouped(text);
    let Some((statistics, inside)) = calls(text) else { return parsed };
    let arithmetic = expression::parse(inside);
    if matches!(arithmetic, Ok(Expression::Word(_))) || !may_be_a_name(inside) {
        return parsed;
    }
    let around = |argument| {
        let call = |argument, &statistic| {
            Expression::Call(Box::new(Call { statistic, argument, filter: None }))
        };
        statistics.iter().rev().fold(argument, call)
    };
    let either = arithmetic.map(|other| around(Expression::WordOr(inside.into(), Box::new(other))));
    let name = around(Expression::Word(inside.into()));
    let found = either.into_iter().chain([name]).find(|each| binder.accepts(each));
    found.map_or(parsed, |expression| Ok((expression, Vec::new())))
}

/// The statistics of `outer(inner(text))` or of `outer(text)`, and the text.
fn calls(mut text: &str) -> Option<(Vec<Statistic>, &str)> {
    let needs_level = |it: &_| matches!(it, Statistic::Quantile(level) if level.is_nan());
    let mut statistics = Vec::new();
    while let Some((name, inside)) = text.trim().strip_suffix(')').and_then(|it| it.split_once('('))
    {
        let statistic =
            Statistic::named(name).ok().filter(|it| !needs_level(it) && statistics.len() < 2)?;
        statistics.push(statistic);
        text = inside;
    }
    (!statistics.is_empty() && !text.contains(['(', ')'])).then_some((statistics, text.trim()))
}

fn may_be_a_name(text: &str) -> bool {
    let is_operator = |word: &str| {
        ["where", "and", "or", "not", "by"].contains(&word)
            || word.starts_with(['+', '-', '*', '/', '<', '>', '=', '!', '&', '|'])
    };
    !text.split_whitespace().any(is_operator)
}
