//! The six methods.

/// The two low bits are the order, and the next tells an implicit method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum QssMethod {
    Qss1 = 1,
    Qss2 = 2,
    Qss3 = 3,
    Liqss1 = 5,
    Liqss2 = 6,
    Liqss3 = 7,
}

impl QssMethod {
    /// The degree of a variable between its steps.
    #[inline(always)]
    pub(super) fn order(self) -> usize {
        self as usize & 3
    }

    #[inline(always)]
    pub(super) fn is_implicit(self) -> bool {
        self as usize & 4 != 0
    }
}

/// A constructor for each method listed, which passes its arguments on to `Self::new`.
macro_rules! constructors {
    ($panics:literal, $arguments:tt: $($name:ident)*) => {
        $(constructors!(@named $name, $panics, $arguments);)*
    };
    (@named qss1, $($rest:tt)*) => { constructors!(@one qss1, Qss1,
        "QSS1: explicit, of the first order. Steps grow as 1/quantum.", $($rest)*); };
    (@named qss2, $($rest:tt)*) => { constructors!(@one qss2, Qss2,
        "QSS2: explicit, of the second order. Steps grow as 1/√quantum.", $($rest)*); };
    (@named qss3, $($rest:tt)*) => { constructors!(@one qss3, Qss3,
        "QSS3: explicit, of the third order. Steps grow as 1/∛quantum.", $($rest)*); };
    (@named liqss1, $($rest:tt)*) => { constructors!(@one liqss1, Liqss1,
        "LIQSS1: the first order, for stiff equations.", $($rest)*); };
    (@named liqss2, $($rest:tt)*) => { constructors!(@one liqss2, Liqss2,
        "LIQSS2: the second order, for stiff equations.", $($rest)*); };
    (@named liqss3, $($rest:tt)*) => { constructors!(@one liqss3, Liqss3,
        "LIQSS3: the third order, for stiff equations.", $($rest)*); };
    (@one $name:ident, $method:ident, $summary:literal, $panics:literal,
        ($($argument:ident: $type:ty),*)) => {
        #[doc = $summary]
        ///
        /// # Panics
        #[doc = $panics]
        #[must_use]
        #[track_caller]
        pub fn $name($($argument: $type),*) -> Self {
            Self::new(QssMethod::$method, $($argument),*)
        }
    };
}

pub(super) use constructors;
