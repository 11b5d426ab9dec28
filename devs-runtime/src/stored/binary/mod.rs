//! A compact format in which each value has its type, and each field and variant its name.
//!
//! So fields and variants may be reordered between saving and restoring, any other change of shape is
//! refused, and serde's `tag`, `untagged`, `flatten` and `skip_serializing_if` work.
//!
//! A value is a [`Tag`] and then what that says. Integers are LEB128, with the sign in the lowest
//! bit. A name is its number, by first use; the first use is followed by its text.

mod read;
mod write;

pub(crate) use read::from_bytes;
pub(crate) use write::to_bytes;

macro_rules! tags {
    ($($(#[$doc:meta])* $Tag:ident $name:literal,)*) => {
        /// What comes next. The numbers are stored, so new tags go at the end.
        #[derive(Clone, Copy, PartialEq, Eq)]
        enum Tag { $($(#[$doc])* $Tag),* }

        impl Tag {
            const ALL: &[Self] = &[$(Self::$Tag),*];

            fn name(self) -> &'static str {
                match self { $(Self::$Tag => $name),* }
            }
        }
    };
}

tags! {
    /// Ends a list, a map or a struct.
    End "nothing",
    Unit "()", False "bool", True "bool",
    U8 "u8", U16 "u16", U32 "u32", U64 "u64", U128 "u128",
    I8 "i8", I16 "i16", I32 "i32", I64 "i64", I128 "i128",
    /// Its bits, as an integer with the bytes swapped, which is short for a round number.
    F32 "f32",
    /// Likewise.
    F64 "f64",
    Char "char",
    /// Its ticks.
    Time "Time",
    /// Its length, and then its bytes.
    Text "text",
    /// Likewise.
    Bytes "bytes",
    None "Option",
    /// A value follows.
    Some "Option",
    /// Values follow.
    List "a list",
    /// Keys and values follow in turn. The keys of a struct are names.
    Map "a struct or a map",
    /// A field's name, or a variant that holds nothing.
    Name "a name",
    /// A name, and then a value.
    Variant "an enum",
}
