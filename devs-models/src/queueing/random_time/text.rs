//! A distribution as the call that makes it. Times are exact in text, so this is also its stored form.

use std::fmt;
use std::str::FromStr;

use devs_runtime::Time;

use super::{Law, RandomTime};
use crate::queueing::QueueingError;

const FORMS: [&str; 7] = [
    "constant(time)",
    "exponential(mean)",
    "erlang(phases, mean)",
    "uniform(least, most)",
    "triangular(least, mode, most)",
    "lognormal(mean, deviation)",
    "empirical(time, ..)",
];

impl fmt::Display for RandomTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, times): (_, &[Time]) = match &self.0 {
            Law::Constant(time) => return write!(f, "{time}"),
            Law::Exponential(mean) => return write!(f, "exponential({mean})"),
            Law::Erlang(phases, mean) => return write!(f, "erlang({phases}, {mean})"),
            Law::Uniform(times) => ("uniform", times),
            Law::Triangular(times) => ("triangular", times),
            Law::Lognormal(times) => ("lognormal", times),
            Law::Empirical(times) => ("empirical", times),
        };
        let times: Vec<_> = times.iter().map(Time::to_string).collect();
        write!(f, "{name}({})", times.join(", "))
    }
}

impl fmt::Debug for RandomTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for RandomTime {
    type Err = QueueingError;

    fn from_str(text: &str) -> Result<Self, QueueingError> {
        let text = text.trim();
        let refuse = |cause: String| {
            let start: String = text.chars().take(60).collect();
            let rest = if start.len() < text.len() { "…" } else { "" };
            QueueingError::new(format!("`{start}{rest}` is no duration: {cause}"))
        };
        let any_form = || refuse(format!("write a time, or one of {}", FORMS.join(", ")));
        let Some((name, rest)) = text.split_once('(') else {
            return text.parse().map(Self::constant).map_err(|_| any_form());
        };
        let name = name.trim().to_ascii_lowercase();
        let form = FORMS.iter().find(|form| form.split('(').next() == Some(&name));
        let form = form.ok_or_else(any_form)?;
        let its_form = || refuse(format!("write {form}"));
        let arguments = rest.strip_suffix(')').filter(|inside| !inside.trim().is_empty());
        let arguments: Vec<_> = arguments.ok_or_else(its_form)?.split(',').map(str::trim).collect();
        let times = arguments.iter().map(|argument| argument.parse::<Time>());
        let times: Vec<_> =
            times.collect::<Result<_, _>>().map_err(|error| refuse(error.to_string()))?;
        Self::checked(match (name.as_str(), &times[..]) {
            ("constant", &[time]) => Law::Constant(time),
            ("exponential", &[mean]) => Self::exponential(mean).0,
            ("erlang", &[_, mean]) => {
                let whole = |_| refuse("the phases are a whole number".into());
                Law::Erlang(arguments[0].parse().map_err(whole)?, mean)
            }
            ("uniform", &[least, most]) => Law::Uniform([least, most]),
            ("triangular", &[least, mode, most]) => Law::Triangular([least, mode, most]),
            ("lognormal", &[mean, deviation]) => Law::Lognormal([mean, deviation]),
            ("empirical", _) => Law::Empirical(times.into()),
            _ => return Err(its_form()),
        })
    }
}

#[cfg(feature = "serde")]
mod stored {
    use serde::de::{Error, Visitor};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{RandomTime, fmt};

    impl Serialize for RandomTime {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_str(self)
        }
    }

    impl<'de> Deserialize<'de> for RandomTime {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            if deserializer.is_human_readable() {
                deserializer.deserialize_any(TextOrNumber)
            } else {
                deserializer.deserialize_str(TextOrNumber)
            }
        }
    }

    struct TextOrNumber;

    impl Visitor<'_> for TextOrNumber {
        type Value = RandomTime;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a duration such as 1.5 or \"exponential(1.5)\"")
        }

        fn visit_str<E: Error>(self, text: &str) -> Result<RandomTime, E> {
            text.parse().map_err(E::custom)
        }

        fn visit_u64<E: Error>(self, secs: u64) -> Result<RandomTime, E> {
            self.visit_str(&secs.to_string())
        }

        fn visit_i64<E: Error>(self, secs: i64) -> Result<RandomTime, E> {
            self.visit_str(&secs.to_string())
        }

        fn visit_f64<E: Error>(self, secs: f64) -> Result<RandomTime, E> {
            self.visit_str(&format!("{secs:?}"))
        }
    }
}
