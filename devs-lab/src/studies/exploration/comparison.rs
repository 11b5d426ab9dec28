//! The comparison of one value with a literal, in a check that has no expression.

use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::str::FromStr;

use devs_runtime::Value;

use crate::formats::data::{clock, literal};
use crate::formats::names::{self, quoted};

#[derive(Clone, Debug)]
pub(super) struct Test {
    /// Whether it passes if the value is less, equal, and greater.
    passes: [bool; 3],
    literal: String,
    is_quoted: bool,
}

impl FromStr for Test {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let literal = text.trim_start_matches(['=', '!', '<', '>']);
        let passes = match &text[..text.len() - literal.len()] {
            "==" | "=" => [false, true, false],
            "!=" => [true, false, true],
            "<" => [true, false, false],
            "<=" => [true, true, false],
            ">" => [false, false, true],
            ">=" => [false, true, true],
            other => return Err(format!("`{other}` is none of == != < <= > >=")),
        };
        let literal = literal.trim();
        let inside = |mark| literal.strip_prefix(mark)?.strip_suffix(mark);
        match inside('"').or_else(|| inside('\'')) {
            None if literal.is_empty() => {
                Err("a value is missing; no value is written \"\"".into())
            }
            None if literal.contains(' ') => {
                Err("a statement has one comparison, and a value with a blank needs quotes".into())
            }
            inside => Ok(Self {
                passes,
                is_quoted: inside.is_some(),
                literal: inside.unwrap_or(literal).to_owned(),
            }),
        }
    }
}

/// What comes to light while a statement is applied to the values.
#[derive(Default)]
pub(super) struct Surprises {
    pub(super) refusal: OnceCell<String>,
    /// A value that differs from the literal by a slip.
    pub(super) near: OnceCell<String>,
    pub(super) saw_text: Cell<bool>,
    pub(super) saw_equal: Cell<bool>,
}

impl Test {
    /// The literal, if it could name a variant.
    pub(super) fn word(&self) -> Option<&str> {
        let is_word = self.literal.starts_with(char::is_alphabetic)
            && self.literal.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
        is_word.then_some(&self.literal)
    }

    pub(super) fn passes(&self, value: &Value, surprises: &Surprises) -> bool {
        let (literal, [less, equal, greater]) = (self.literal.as_str(), self.passes);
        let number = || literal.parse::<f64>().ok();
        let order = match value {
            Value::Empty => Some(literal.is_empty().then_some(Ordering::Equal)),
            _ if literal.is_empty() && less == greater && !matches!(value, Value::Text(_)) => {
                Some(None)
            }
            Value::Int(int) => match literal.parse() {
                Ok(other) => Some(Some(int.cmp(&other))),
                Err(_) => number().map(|other| (*int as f64).partial_cmp(&other)),
            },
            Value::Float(float) => number().map(|other| float.partial_cmp(&other)),
            Value::Time(time) => clock::parse(literal).ok().map(|other| Some(time.cmp(&other))),
            Value::Bool(flag) => literal.parse().ok().map(|other| Some(flag.cmp(&other))),
            other => {
                surprises.saw_text.set(true);
                let text = literal::text(other);
                let is_equal = text == literal;
                if !self.is_quoted && names::is_slip(literal, &text) {
                    surprises.near.get_or_init(|| text);
                }
                (less == greater).then_some(is_equal.then_some(Ordering::Equal))
            }
        };
        match order {
            Some(Some(Ordering::Less)) => less,
            Some(Some(Ordering::Equal)) => {
                surprises.saw_equal.set(true);
                equal
            }
            Some(Some(Ordering::Greater)) => greater,
            // They differ, and neither is the greater.
            Some(None) => less && greater,
            None => {
                let (value, literal) = (quoted(&value.to_string()), quoted(literal));
                surprises
                    .refusal
                    .get_or_init(|| format!("{value} cannot be compared so with {literal}"));
                false
            }
        }
    }
}
