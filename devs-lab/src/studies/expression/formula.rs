//! An expression whose words are resolved, and its value.

use std::cell::{Cell, OnceCell, RefCell};

use devs_runtime::Value;

use super::{Call, Expression, Operand, Operator};
use crate::error::{Error, Result};
use crate::formats::names::{self, quoted};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    Literal(Value),
    /// A field, an observation or a statistic, as its [`Vocabulary`] numbered it.
    Input(usize),
    /// The input if it is there, and otherwise the formula.
    InputOr(usize, Box<Self>),
    Parameter(usize),
    /// Whether the value is the variant that a bare word names.
    IsVariant(Box<Self>, String),
    IsMissing(Box<Self>),
    /// The truth of the formula, or else this if it has none.
    TruthOr(Box<Self>, bool),
    Not(Box<Self>),
    Binary(Operator, Box<[Self; 2]>),
}

/// What the words and the calls of an expression stand for.
pub(crate) trait Vocabulary {
    /// `None` if it is not known here, and so may be a variant.
    fn word(&mut self, word: &str) -> Result<Option<Formula>>;
    /// Says that `word` is not known, and what it may have been meant for.
    fn unknown(&self, word: &str) -> Error;
    fn call(&mut self, call: &Call) -> Result<Formula>;
}

impl Formula {
    pub(crate) fn new(expression: &Expression, words: &mut dyn Vocabulary) -> Result<Self> {
        Ok(match expression {
            Expression::Literal(value) => Self::Literal(value.clone()),
            Expression::Word(word) => {
                Self::of_word(word, words)?.ok_or_else(|| words.unknown(word))?
            }
            Expression::WordOr(word, other) => {
                match (words.word(word)?, Self::new(other, words)?) {
                    (Some(Self::Input(input)), other) => Self::InputOr(input, Box::new(other)),
                    (_, other) => other,
                }
            }
            Expression::Not(inner) => Self::Not(Box::new(Self::new(inner, words)?)),
            Expression::Call(call) => words.call(call)?,
            Expression::Binary(operator @ (Operator::Equal | Operator::Unequal), operands) => {
                match (Self::of_variant(operands, words)?, operator) {
                    (Some(test), Operator::Equal) => test,
                    (Some(test), _) => Self::Not(Box::new(test)),
                    (None, _) => Self::of_operator(*operator, operands, words)?,
                }
            }
            Expression::Binary(operator, operands) => {
                Self::of_operator(*operator, operands, words)?
            }
        })
    }

    fn of_word(word: &str, words: &mut dyn Vocabulary) -> Result<Option<Self>> {
        Ok(words.word(word)?.or_else(|| Some(Self::Literal(Value::Bool(word.parse().ok()?)))))
    }

    fn of_operator(
        operator: Operator,
        [left, right]: &[Expression; 2],
        words: &mut dyn Vocabulary,
    ) -> Result<Self> {
        Ok(Self::Binary(operator, Box::new([Self::new(left, words)?, Self::new(right, words)?])))
    }

    /// The test for a variant, if one side is a word that means nothing else.
    fn of_variant(sides: &[Expression; 2], words: &mut dyn Vocabulary) -> Result<Option<Self>> {
        for (subject, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
            if let (Expression::Word(_), Expression::Word(word)) = (subject, other)
                && !word.contains(['.', '['])
                && Self::of_word(word, words)?.is_none()
            {
                let subject = Box::new(Self::new(subject, words)?);
                return Ok(Some(match word.as_str() {
                    "None" => Self::IsMissing(subject),
                    _ => Self::IsVariant(subject, word.clone()),
                }));
            }
        }
        Ok(None)
    }

    /// The value of an expression that has no words.
    pub(super) fn constant(expression: &Expression) -> Option<f64> {
        match expression {
            Expression::Literal(value) => value.as_f64(),
            Expression::Binary(operator, operands) => {
                let [left, right] = operands.each_ref().map(Self::constant);
                Operand::Float(left?).arithmetic(*operator, Operand::Float(right?))?.number()
            }
            _ => None,
        }
    }

    /// Both sides of an operator are always computed, so that no mistake stays hidden.
    pub(crate) fn value<'a>(&'a self, scope: &Scope<'a, '_>) -> Operand<'a> {
        match self {
            Self::Literal(value) => value.into(),
            Self::Input(input) => (scope.inputs)(*input).unwrap_or_else(|| {
                scope.doubts.lacking.set(Some(*input));
                Operand::None
            }),
            Self::InputOr(input, other) => {
                (scope.inputs)(*input).unwrap_or_else(|| other.value(scope))
            }
            Self::Parameter(position) => (&scope.parameters[*position]).into(),
            Self::IsVariant(subject, word) => scope.doubts.is_variant(subject.value(scope), word),
            Self::IsMissing(subject) => {
                let value = subject.value(scope);
                Operand::Bool(value.is_missing() || value == Operand::Text("None"))
            }
            Self::TruthOr(inner, otherwise) => {
                Operand::Bool(inner.truth(scope).unwrap_or(*otherwise))
            }
            Self::Not(inner) => inner.truth(scope).map_or(Operand::None, |it| Operand::Bool(!it)),
            Self::Binary(operator @ (Operator::And | Operator::Or), operands) => {
                let decisive = *operator == Operator::Or;
                match operands.each_ref().map(|each| each.truth(scope)) {
                    both if both.contains(&Some(decisive)) => Operand::Bool(decisive),
                    [Some(_), Some(_)] => Operand::Bool(!decisive),
                    _ => Operand::None,
                }
            }
            Self::Binary(operator, operands) => {
                let [left, right] = operands.each_ref().map(|each| each.value(scope));
                apply(left, *operator, right).unwrap_or_else(|| {
                    scope
                        .doubts
                        .refuse(|| format!("{} does not go with {}", shown(left), shown(right)))
                })
            }
        }
    }

    /// `None` if there is no value.
    pub(crate) fn truth<'a>(&'a self, scope: &Scope<'a, '_>) -> Option<bool> {
        match self.value(scope) {
            Operand::Bool(flag) => return Some(flag),
            Operand::None => {}
            other => {
                _ = scope.doubts.refuse(|| format!("{} is neither true nor false", shown(other)))
            }
        }
        None
    }
}

fn apply<'a>(left: Operand<'a>, operator: Operator, right: Operand<'a>) -> Option<Operand<'a>> {
    if left.is_missing() || right.is_missing() {
        return Some(Operand::None);
    }
    Some(Operand::Bool(match (operator, left, right) {
        (Operator::Equal, Operand::Text(left), Operand::Text(right)) => left == right,
        (Operator::Unequal, Operand::Text(left), Operand::Text(right)) => left != right,
        (Operator::Equal, ..) => left.order(right)?.is_eq(),
        (Operator::Unequal, ..) => left.order(right)?.is_ne(),
        (Operator::Less, ..) => left.order(right)?.is_lt(),
        (Operator::AtMost, ..) => left.order(right)?.is_le(),
        (Operator::Greater, ..) => left.order(right)?.is_gt(),
        (Operator::AtLeast, ..) => left.order(right)?.is_ge(),
        _ => return left.arithmetic(operator, right),
    }))
}

fn shown(value: Operand<'_>) -> String {
    match (value, value.number()) {
        (Operand::Text(text), _) => format!("the text {}", quoted(text)),
        (Operand::Bool(flag), _) => format!("`{flag}`"),
        (_, Some(number)) => format!("the number {number}"),
        _ => "a list or a struct".into(),
    }
}

/// What a formula is computed from.
pub(crate) struct Scope<'a, 'i> {
    /// `None` for a field that is not there.
    pub(crate) inputs: &'i dyn Fn(usize) -> Option<Operand<'a>>,
    pub(crate) parameters: &'a [Value],
    pub(crate) doubts: &'i Doubts,
}

/// The mistakes that only values can bring to light.
#[derive(Default)]
pub(crate) struct Doubts {
    /// An input that was asked for and is not there.
    pub(crate) lacking: Cell<Option<usize>>,
    refusal: OnceCell<String>,
    /// Each bare word, with the first few texts that it was compared with; `None` once one was equal.
    variants: RefCell<Vec<(String, Option<Vec<String>>)>>,
}

impl Doubts {
    #[cold]
    pub(crate) fn refuse(&self, cause: impl FnOnce() -> String) -> Operand<'static> {
        self.refusal.get_or_init(cause);
        Operand::None
    }

    #[inline]
    pub(crate) fn refusal(&self) -> Option<&String> {
        self.refusal.get()
    }

    fn is_variant(&self, value: Operand<'_>, word: &str) -> Operand<'static> {
        let text = match value {
            Operand::Text(text) => text,
            Operand::None => return Operand::None,
            other => {
                let cause = "is no path, parameter or metric, nor a variant of";
                return self.refuse(|| format!("{} {cause} {}", quoted(word), shown(other)));
            }
        };
        let mut all = self.variants.borrow_mut();
        let place = all.iter().position(|(known, _)| known == word).unwrap_or_else(|| {
            all.push((word.into(), Some(Vec::new())));
            all.len() - 1
        });
        match &mut all[place].1 {
            seen if text == word => *seen = None,
            Some(seen) if seen.len() < 32 && !seen.iter().any(|known| known == text) => {
                seen.push(text.into());
            }
            _ => {}
        }
        Operand::Bool(text == word)
    }

    /// A bare word that no value has equalled.
    pub(crate) fn unseen(&self) -> Vec<String> {
        let all = self.variants.borrow();
        all.iter().filter(|(_, seen)| seen.is_some()).map(|(word, _)| word.clone()).collect()
    }

    /// Takes note of the keys among which `name` is looked for, as [`field`](super::field) does. Only an
    /// option, a variant or a map can lack a key that is spelt right.
    pub(crate) fn look_for(&self, value: &Value, name: &str) {
        let (key, rest) = name.split_once('.').unwrap_or((name, ""));
        let (Value::Record(fields), false) = (value, key.is_empty()) else { return };
        for (own, inner) in fields {
            self.is_variant(Operand::Text(own), key);
            if own == key {
                self.look_for(inner, rest);
            }
        }
    }

    /// The first mistake, when all values have been seen. A type does not tell its variants, so a
    /// word counts as misspelt if it never came up, and another that differs by a letter did.
    pub(crate) fn conclusion(&self) -> Option<String> {
        self.refusal().cloned().or_else(|| {
            self.variants.borrow().iter().find_map(|(word, seen)| {
                let near = seen.as_ref()?.iter().find(|text| names::is_slip(word, text))?;
                let (word, near) = (quoted(word), quoted(near));
                Some(format!(
                    "{word} never comes up; did you mean {near}? If a variant was meant, put it in quotes"
                ))
            })
        })
    }
}
