//! Why some text is not the value that was wanted.

use std::fmt;

use crate::formats::names;

#[derive(Debug)]
pub(crate) struct ParseError {
    /// The column or the parameter at fault, innermost name last.
    pub(crate) place: Option<String>,
    /// The field that serde found no value for, if that is the cause.
    pub(crate) missing: Option<&'static str>,
    pub(crate) cause: String,
}

impl ParseError {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self { place: None, missing: None, cause: cause.to_string() }
    }

    pub(crate) fn expected(what: &str, text: &str) -> Self {
        if text.trim().is_empty() {
            Self::new(format_args!("it is empty, and should be {what}"))
        } else {
            Self::new(format_args!("{} is not {what}", names::quoted(text)))
        }
    }

    /// Says that the fault lies within `name`.
    pub(crate) fn within(mut self, name: &str) -> Self {
        self.place = Some(match self.place {
            Some(inner) => format!("{name}.{inner}"),
            None => name.to_owned(),
        });
        self
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Some(place) => write!(f, "{}: {}", names::quoted(place), self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

impl std::error::Error for ParseError {}

impl serde::de::Error for ParseError {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self::new(cause)
    }

    fn missing_field(field: &'static str) -> Self {
        Self { missing: Some(field), ..Self::new(format_args!("`{field}` is missing")) }
    }

    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        Self::new(names::unknown("choice", name, known.iter().copied()))
    }

    fn unknown_field(name: &str, known: &'static [&'static str]) -> Self {
        Self::new(names::unknown("field", name, known.iter().copied()))
    }
}
