//! Where a model sits in the hierarchy.

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;

/// One level of a [`Path`]: a component, and which member of it if it is a collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Segment {
    /// The component's name.
    pub name: &'static str,
    /// The member's index.
    pub index: Option<usize>,
}

impl Segment {
    #[doc(hidden)]
    #[must_use]
    pub const fn new(name: &'static str, index: Option<usize>) -> Self {
        Self { name, index }
    }
}

impl fmt::Display for Segment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)?;
        self.index.map_or(Ok(()), |index| write!(f, "[{index}]"))
    }
}

/// The way from the top model down to a part, as `store.clerks[2]`. The top model's is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path(pub(crate) Vec<Segment>);

impl Path {
    /// The levels, outermost first.
    #[must_use]
    pub fn segments(&self) -> &[Segment] {
        &self.0
    }

    /// The path as text, or `top` for the top model.
    #[must_use]
    pub fn to_string_or(&self, top: &str) -> String {
        if self.0.is_empty() { top.to_owned() } else { self.to_string() }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, segment) in self.0.iter().enumerate() {
            if depth > 0 {
                f.write_str(".")?;
            }
            write!(f, "{segment}")?;
        }
        Ok(())
    }
}
