//! Cutting an expression into words, values and signs.

use devs_runtime::Value;

use crate::formats::data::clock;
use crate::formats::names::quoted;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Word(&'a str),
    Literal(Value),
    Sign(&'a str),
    End,
}

/// A byte's place in the text, and what is wrong there.
pub(super) type Misreading = (usize, String);

const SIGNS: [&str; 14] =
    ["==", "!=", "<=", ">=", "=", "<", ">", "+", "-", "*", "/", "(", ")", ","];

/// Each token with its place. The last is `End`.
pub(super) fn tokens(text: &str) -> Result<Vec<(usize, Token<'_>)>, Misreading> {
    let (mut all, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let place = text.len() - rest.len();
        let (token, length) = token(rest, first).map_err(|cause| (place, cause))?;
        all.push((place, token));
        rest = rest[length..].trim_start();
    }
    all.push((text.len(), Token::End));
    Ok(all)
}

fn token(text: &str, first: char) -> Result<(Token<'_>, usize), String> {
    if let Some(sign) = SIGNS.into_iter().find(|sign| text.starts_with(sign)) {
        return Ok((Token::Sign(sign), sign.len()));
    }
    match first {
        '"' | '\'' => {
            let (inside, _) = text[1..].split_once(first).ok_or("this quote is not closed")?;
            Ok((Token::Literal(Value::Text(inside.into())), inside.len() + 2))
        }
        '0'..='9' | '.' => number(text),
        _ if is_letter(first) => word(text),
        '&' => Err("write `and`".into()),
        '|' => Err("write `or`".into()),
        '!' => Err("write `not`".into()),
        '%' => Err("write a share as a number from 0 to 1, such as 0.8".into()),
        _ => Err(format!("{} has no meaning here", quoted(&first.to_string()))),
    }
}

fn is_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn word(text: &str) -> Result<(Token<'_>, usize), String> {
    let mut length = 0;
    loop {
        let rest = &text[length..];
        length += rest.find(|letter| !is_letter(letter) && letter != '.').unwrap_or(rest.len());
        if !text[length..].starts_with('[') {
            return Ok((Token::Word(&text[..length]), length));
        }
        length += text[length..].find(']').ok_or("a `[` is not closed")? + 1;
    }
}

fn number(text: &str) -> Result<(Token<'_>, usize), String> {
    let goes_on = |&(place, letter): &(usize, char)| match letter {
        '+' | '-' => text[..place].ends_with(['e', 'E']),
        _ => is_letter(letter) || ".:".contains(letter),
    };
    let length = text.char_indices().find(|each| !goes_on(each)).map_or(text.len(), |end| end.0);
    let digits = text[..length].replace('_', "");
    let value = match (digits.parse(), digits.parse()) {
        (Ok(whole), _) => Value::Int(whole),
        (_, Ok(number)) => Value::Float(number),
        _ if digits.contains(':') => Value::Time(clock::parse(&digits)?),
        _ => return Err(format!("{} is not a number", quoted(&text[..length]))),
    };
    Ok((Token::Literal(value), length))
}
