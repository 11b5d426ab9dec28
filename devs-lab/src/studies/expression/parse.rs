//! The grammar, from the loosest to the tightest:
//!
//! ```text
//! EXPRESSION [by EXPRESSION [every NUMBER [repeating NUMBER]], …]
//! or · and · not · == != < <= > >= · + - · * / · unary -
//! NUMBER · "TEXT" · WORD · (EXPRESSION) · STATISTIC(EXPRESSION [where EXPRESSION] [, LEVEL])
//! ```

use devs_runtime::Value;

use super::tokens::{Misreading, Token, tokens};
use super::{Call, Expression, Formula, Grouping, Operator, Statistic};
use crate::error::{Error, Result};
use crate::formats::names::quoted;

/// So that no walk through an expression can overflow the stack.
const MOST_TOKENS: usize = 400;
const DEEPEST: usize = 32;

const KEYWORDS: [&str; 7] = ["and", "or", "not", "where", "by", "every", "repeating"];

const LEVELS: [&[(&str, Operator)]; 5] = [
    &[("or", Operator::Or)],
    &[("and", Operator::And)],
    &[
        ("==", Operator::Equal),
        ("=", Operator::Equal),
        ("!=", Operator::Unequal),
        ("<", Operator::Less),
        ("<=", Operator::AtMost),
        (">", Operator::Greater),
        (">=", Operator::AtLeast),
    ],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[("*", Operator::Multiply), ("/", Operator::Divide)],
];
const COMPARISON: usize = 2;

pub(crate) fn parse(text: &str) -> Result<Expression> {
    whole(text, |parser| parser.binary(0))
}

/// An expression, with the groups that follow its `by`.
pub(crate) fn parse_grouped(text: &str) -> Result<(Expression, Vec<Grouping>)> {
    whole(text, |parser| {
        let (expression, mut groups) = (parser.binary(0)?, Vec::new());
        while parser.eat(if groups.is_empty() { "by" } else { "," }) {
            groups.push(parser.grouping()?);
        }
        Ok((expression, groups))
    })
}

/// The text of each outermost statistic in an expression.
pub(crate) fn calls(text: &str) -> Vec<&str> {
    let tokens = tokens(text).unwrap_or_default();
    let (mut all, mut start, mut depth) = (Vec::new(), None, 0);
    for ((place, token), (_, next)) in tokens.iter().zip(tokens.iter().skip(1)) {
        match (token, next, start) {
            (Token::Word(name), Token::Sign("("), None) if !KEYWORDS.contains(name) => {
                start = Some(*place);
            }
            (Token::Sign("("), _, Some(_)) => depth += 1,
            (Token::Sign(")"), _, Some(first)) => {
                depth -= 1;
                all.extend(start.take_if(|_| depth == 0).map(|_| &text[first..=*place]));
            }
            _ => {}
        }
    }
    all
}

fn whole<T>(text: &str, rule: impl Fn(&mut Parser<'_>) -> Parsed<T>) -> Result<T> {
    let parsed = tokens(text).and_then(|tokens| {
        if let Some((place, _)) = tokens.get(MOST_TOKENS) {
            return Err((*place, format!("an expression may have {MOST_TOKENS} words and signs")));
        }
        let mut parser = Parser { tokens, next: 0, depth: 0 };
        let parsed = rule(&mut parser)?;
        match parser.peek() {
            Token::End => Ok(parsed),
            Token::Word("where") => parser.refuse("`where` goes inside the statistic's brackets"),
            _ => parser.refuse("expected an operator, or the end"),
        }
    });
    parsed.map_err(|(place, cause)| {
        Error::input(cause).at(match &text[place..] {
            "" => format!("at the end of {}", quoted(text)),
            rest => format!("at {}", quoted(rest)),
        })
    })
}

type Parsed<T = Expression> = Result<T, Misreading>;

struct Parser<'a> {
    tokens: Vec<(usize, Token<'a>)>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &Token<'a> {
        &self.tokens[self.next].1
    }

    fn refuse<T>(&self, cause: impl Into<String>) -> Parsed<T> {
        Err((self.tokens[self.next].0, cause.into()))
    }

    fn is_at(&self, text: &str) -> bool {
        matches!(self.peek(), Token::Word(found) | Token::Sign(found) if *found == text)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.is_at(text);
        self.next += usize::from(found);
        found
    }

    fn nested(&mut self, rule: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth == DEEPEST {
            return self.refuse(format!("an expression may be nested {DEEPEST} deep"));
        }
        self.depth += 1;
        let parsed = rule(self);
        self.depth -= 1;
        parsed
    }

    fn binary(&mut self, level: usize) -> Parsed {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        if level == COMPARISON && self.eat("not") {
            return Ok(Expression::Not(Box::new(self.nested(|parser| parser.binary(level))?)));
        }
        let mut left = self.binary(level + 1)?;
        while let Some((_, operator)) = operators.iter().find(|(sign, _)| self.eat(sign)) {
            left = Expression::Binary(*operator, Box::new([left, self.binary(level + 1)?]));
            if level == COMPARISON && operators.iter().any(|(sign, _)| self.is_at(sign)) {
                return self.refuse("join two comparisons with `and`");
            }
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed {
        if self.eat("-") {
            let operands = [Expression::Literal(Value::Int(0)), self.nested(Self::unary)?];
            return Ok(Expression::Binary(Operator::Subtract, Box::new(operands)));
        }
        if self.eat("(") {
            let inside = self.nested(|parser| parser.binary(0))?;
            return self.close(inside);
        }
        let expression = match self.peek().clone() {
            Token::Literal(value) => Expression::Literal(value),
            Token::Word(name) if !KEYWORDS.contains(&name) => match self.tokens[self.next + 1].1 {
                Token::Sign("(") => return self.nested(|parser| parser.call(name)),
                _ => Expression::Word(name.into()),
            },
            _ => return self.refuse("expected a value, a name or a statistic such as `mean(..)`"),
        };
        self.next += 1;
        Ok(expression)
    }

    fn close(&mut self, inside: Expression) -> Parsed {
        match self.peek() {
            Token::Sign(")") => self.next += 1,
            Token::Word("by") => return self.refuse("`by` goes after the brackets"),
            _ => return self.refuse("expected an operator, or `)`"),
        }
        Ok(inside)
    }

    fn call(&mut self, name: &str) -> Parsed {
        let mut statistic = Statistic::named(name).or_else(|cause| self.refuse(cause))?;
        self.next += 2;
        let argument = self.binary(0)?;
        let mut filter = self.filter()?;
        if let Statistic::Quantile(level) = &mut statistic
            && level.is_nan()
        {
            if !self.eat(",") {
                return self.refuse("expected the level, as in `quantile(done.wait, 0.9)`");
            }
            *level =
                self.number("a level from 0 to 1, such as 0.9", |at| (0.0..=1.0).contains(&at))?;
            filter = filter.map_or_else(|| self.filter(), |filter| Ok(Some(filter)))?;
        }
        self.close(Expression::Call(Box::new(Call { statistic, argument, filter })))
    }

    fn filter(&mut self) -> Parsed<Option<Expression>> {
        self.eat("where").then(|| self.binary(0)).transpose()
    }

    /// A number, which may be written as arithmetic.
    fn number(&mut self, what: &str, fits: impl Fn(f64) -> bool) -> Parsed<f64> {
        let place = self.tokens[self.next].0;
        let number = Formula::constant(&self.binary(COMPARISON + 1)?);
        number.filter(|&number| fits(number)).ok_or_else(|| (place, format!("expected {what}")))
    }

    fn grouping(&mut self) -> Parsed<Grouping> {
        let key = self.binary(0)?;
        let mut span = |word| {
            let fits = |span: f64| (1e-9..1e10).contains(&span);
            self.eat(word).then(|| self.number("a number from 1e-9 to 1e10", fits)).transpose()
        };
        let width = span("every")?;
        let period = if width.is_some() { span("repeating")? } else { None };
        Ok(Grouping { key, width, period })
    }
}
