//! Enumerations that have both a number in bytecode and a word in assembly.

/// Declares such an enumeration, so that the number and the word of each value stand in one place.
macro_rules! keywords {
    ($(#[$meta:meta])* $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $code:literal $word:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $name {
            $(#[doc = concat!("`", $word, "`")] #[doc = ""] $(#[$variant_meta])* $variant,)*
        }

        impl $name {
            /// Every value.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The number that stands for this value in bytecode.
            pub const fn code(self) -> u32 {
                match self { $(Self::$variant => $code),* }
            }

            /// The word that stands for this value in assembly.
            pub const fn word(self) -> &'static str {
                match self { $(Self::$variant => $word),* }
            }

            /// The first value with this number.
            pub fn from_code(code: u32) -> Option<Self> {
                Self::ALL.iter().copied().find(|value| value.code() == code)
            }

            /// The first value with this word, in any letter case.
            pub fn from_word(word: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|value| value.word().eq_ignore_ascii_case(word))
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.word())
            }
        }
    };
}

/// Declares an instruction set: the enumeration, and a `TABLE` with the caller's `Row` for each value.
macro_rules! opcodes {
    (
        #[$doc:meta] $name:ident;
        $($(#[$meta:meta])* $variant:ident $code:literal $mnemonic:literal $operands:literal $profiles:expr;)*
    ) => {
        #[$doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $name {
            $(#[doc = concat!("`", $mnemonic, "`")] #[doc = ""] $(#[$meta])* $variant,)*
        }

        impl $name {
            /// Every opcode.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The opcode's row of the table.
            pub fn row(self) -> &'static Row {
                &TABLE[self as usize]
            }
        }

        static TABLE: &[Row] =
            &[$(Row { code: $code, mnemonic: $mnemonic, operands: $operands, profiles: $profiles }),*];
    };
}

pub(crate) use {keywords, opcodes};
