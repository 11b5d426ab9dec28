//! Decimal numbers with all the digits that they were written with.

use std::fmt;

use devs_runtime::Value;

/// `digits` times ten to the `exponent`, with no zero at the end of `digits`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exact {
    digits: i128,
    exponent: i32,
}

impl Exact {
    pub(crate) fn new(mut digits: i128, mut exponent: i32) -> Self {
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { digits, exponent: if digits == 0 { 0 } else { exponent } }
    }

    /// Reads a number as Rust writes it, if it has 38 digits or fewer.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        fraction.bytes().all(|byte| byte.is_ascii_digit()).then_some(())?;
        let exponent =
            i32::from(exponent.parse::<i16>().ok()?) - i32::try_from(fraction.len()).ok()?;
        Some(Self::new([whole, fraction].concat().parse().ok()?, exponent))
    }

    /// The numbers in one unit, and the power of ten that it is.
    pub(crate) fn aligned<const N: usize>(numbers: [Self; N]) -> Option<([i128; N], i32)> {
        let exponent = numbers.iter().map(|number| number.exponent).min()?;
        let mut all = [0; N];
        for (digits, number) in all.iter_mut().zip(numbers) {
            *digits = number.shifted(-exponent).integer()?;
        }
        Some((all, exponent))
    }

    /// Times ten to the `power`.
    pub(crate) fn shifted(self, power: i32) -> Self {
        Self::new(self.digits, self.exponent + power)
    }

    pub(crate) fn integer(self) -> Option<i128> {
        self.digits.checked_mul(10_i128.checked_pow(self.exponent.try_into().ok()?)?)
    }

    pub(crate) fn is_negative(self) -> bool {
        self.digits < 0
    }

    pub(crate) fn times(self, factor: u32) -> Option<Self> {
        Some(Self::new(self.digits.checked_mul(factor.into())?, self.exponent))
    }

    pub(crate) fn minus(self, other: Self) -> Option<Self> {
        let ([left, right], exponent) = Self::aligned([self, other])?;
        Some(Self::new(left.checked_sub(right)?, exponent))
    }

    /// The quotient, if its digits come to an end.
    pub(crate) fn over(self, divisor: u32) -> Option<Self> {
        let scaled = (0..).map_while(|power| {
            Some((self.digits.checked_mul(10_i128.checked_pow(power)?)?, power))
        });
        let (digits, power) =
            scaled.into_iter().find(|(digits, _)| digits % i128::from(divisor) == 0)?;
        Some(Self::new(digits / i128::from(divisor), self.exponent - power as i32))
    }

    pub(crate) fn significant_digits(self) -> u32 {
        self.digits.unsigned_abs().checked_ilog10().map_or(0, |power| power + 1)
    }

    /// Whether the nearest `f64` is written with the same digits.
    pub(crate) fn fits_a_float(self) -> bool {
        Self::parse(&format!("{:e}", self.float())) == Some(self)
    }

    fn float(self) -> f64 {
        format!("{}e{}", self.digits, self.exponent).parse().unwrap_or(f64::NAN)
    }
}

/// As a float is written, where that loses nothing.
impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.significant_digits() <= f64::DIGITS && self.exponent.abs() < 280 {
            return Value::Float(self.float()).fmt(f);
        }
        let digits = self.digits.to_string();
        let point = digits.len().checked_add_signed(self.exponent as isize);
        match (
            self.integer(),
            point.filter(|&at| at > usize::from(self.is_negative()) && at < digits.len()),
        ) {
            (Some(whole), _) => whole.fmt(f),
            (_, Some(at)) => write!(f, "{}.{}", &digits[..at], &digits[at..]),
            _ => write!(f, "{digits}e{}", self.exponent),
        }
    }
}
