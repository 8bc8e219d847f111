//! Operations whose result depends on their operands alone.

/// How an operation treats the bits of its operands and of its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpKind {
    /// Floats to a float. The sign and payload of a NaN result depend on the back end.
    Arithmetic,
    /// As `Arithmetic`, and the result may be a denormal operand that some back ends flush and others do not.
    Extremum,
    /// Floats to bits that are the same everywhere.
    FromFloat,
    /// Passes an operand's bits on.
    Transparent,
    /// Sees every bit of its operands.
    Integer,
}

macro_rules! operations {
    ($($(#[$doc:meta])* $name:ident $arity:literal $kind:ident;)*) => {
        /// A pure operation on 32-bit scalars. Comparisons give all ones or 0.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op {
            $($(#[$doc])* $name,)*
        }

        impl Op {
            pub fn arity(self) -> usize {
                match self { $(Self::$name => $arity,)* }
            }

            pub fn kind(self) -> OpKind {
                match self { $(Self::$name => OpKind::$kind,)* }
            }
        }
    };
}

operations! {
    Copy 1 Transparent;
    Neg 1 Transparent;
    Abs 1 Transparent;
    /// The second operand where the first is not 0, else the third.
    Select 3 Transparent;

    Add 2 Arithmetic;
    Sub 2 Arithmetic;
    Mul 2 Arithmetic;
    /// Direct3D 9's product: zero times an infinity or a NaN is +0.
    MulZeroWins 2 Arithmetic;
    Div 2 Arithmetic;
    Sqrt 1 Arithmetic;
    /// 1 over the root, in two roundings.
    ReciprocalRoot 1 Arithmetic;
    Floor 1 Arithmetic;
    Ceil 1 Arithmetic;
    Trunc 1 Arithmetic;
    Round 1 Arithmetic;
    Fraction 1 Arithmetic;
    Exp2 1 Arithmetic;
    Log2 1 Arithmetic;
    Sin 1 Arithmetic;
    Cos 1 Arithmetic;
    CoarseX 1 Arithmetic;
    CoarseY 1 Arithmetic;
    FineX 1 Arithmetic;
    FineY 1 Arithmetic;
    Min 2 Extremum;
    Max 2 Extremum;
    /// `Min` with a second operand that is no NaN: one instruction.
    MinOr 2 Extremum;
    MaxOr 2 Extremum;

    Saturate 1 FromFloat;
    Lt 2 FromFloat;
    Le 2 FromFloat;
    Eq 2 FromFloat;
    Ne 2 FromFloat;
    FloatToInt 1 FromFloat;
    FloatToUint 1 FromFloat;
    FloatToHalf 1 FromFloat;
    /// Gives every NaN one pattern.
    CanonicalNan 1 FromFloat;
    /// As `CanonicalNan`, and flushes a denormal.
    Canonical 1 FromFloat;

    IAdd 2 Integer;
    ISub 2 Integer;
    IMul 2 Integer;
    And 2 Integer;
    Or 2 Integer;
    Xor 2 Integer;
    IMin 2 Integer;
    IMax 2 Integer;
    UMin 2 Integer;
    UMax 2 Integer;
    Shl 2 Integer;
    IShr 2 Integer;
    UShr 2 Integer;
    IEq 2 Integer;
    ILt 2 Integer;
    ULt 2 Integer;
    IntToFloat 1 Integer;
    UintToFloat 1 Integer;
    HalfToFloat 1 Integer;
    UDiv 2 Integer;
    URem 2 Integer;
    IMulHigh 2 Integer;
    UMulHigh 2 Integer;
    CountBits 1 Integer;
    /// Counted from the top. Like the next, all ones if no bit is set.
    FirstBitHigh 1 Integer;
    FirstBitLow 1 Integer;
    ReverseBits 1 Integer;
    /// `msad`: the reference, the source and the accumulator.
    MaskedDifferences 3 Integer;
}

impl Op {
    pub fn is_derivative(self) -> bool {
        matches!(self, Self::CoarseX | Self::CoarseY | Self::FineX | Self::FineY)
    }

    /// Whether most shaders are made of it, so that its kernels are worth copies that also load and store.
    pub const fn is_frequent(self) -> bool {
        use Op::*;
        matches!(
            self,
            Add | Sub | Mul | Div | Min | Max | MinOr | MaxOr | Abs | Saturate | Sqrt | ReciprocalRoot | CanonicalNan
        )
    }

    pub fn is_polynomial(self) -> bool {
        matches!(self, Self::Sin | Self::Cos | Self::Exp2 | Self::Log2)
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Lt | Self::Le | Self::Eq | Self::Ne | Self::IEq | Self::ILt | Self::ULt)
    }

    pub fn commutes(self) -> bool {
        use Op::*;
        matches!(
            self,
            Add | Mul | MulZeroWins | Eq | Ne | IAdd | IMul | And | Or | Xor | IMin | IMax | UMin | UMax | IEq
        )
    }

    /// What makes the result's bits the same on every back end, if they are not already.
    pub fn canonicaliser(self) -> Option<Self> {
        match self.kind() {
            OpKind::Arithmetic => Some(Self::CanonicalNan),
            OpKind::Extremum => Some(Self::Canonical),
            _ => None,
        }
    }
}
