//! The integer and real types of C, as gcc has them on x86-64.

/// The integer types, from the narrowest to the widest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Integer {
    Bool,
    Char,
    SignedChar,
    UnsignedChar,
    Short,
    UnsignedShort,
    Int,
    Unsigned,
    Long,
    UnsignedLong,
    LongLong,
    UnsignedLongLong,
}

impl Integer {
    pub const ALL: [Self; 12] = [
        Self::Bool,
        Self::Char,
        Self::SignedChar,
        Self::UnsignedChar,
        Self::Short,
        Self::UnsignedShort,
        Self::Int,
        Self::Unsigned,
        Self::Long,
        Self::UnsignedLong,
        Self::LongLong,
        Self::UnsignedLongLong,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::Char => "char",
            Self::SignedChar => "signed char",
            Self::UnsignedChar => "unsigned char",
            Self::Short => "short",
            Self::UnsignedShort => "unsigned short",
            Self::Int => "int",
            Self::Unsigned => "unsigned",
            Self::Long => "long",
            Self::UnsignedLong => "unsigned long",
            Self::LongLong => "long long",
            Self::UnsignedLongLong => "unsigned long long",
        }
    }

    pub fn bytes(self) -> u32 {
        match self {
            Self::Bool | Self::Char | Self::SignedChar | Self::UnsignedChar => 1,
            Self::Short | Self::UnsignedShort => 2,
            Self::Int | Self::Unsigned => 4,
            Self::Long | Self::UnsignedLong | Self::LongLong | Self::UnsignedLongLong => 8,
        }
    }

    pub fn bits(self) -> u32 {
        8 * self.bytes()
    }

    pub fn is_signed(self) -> bool {
        matches!(
            self,
            Self::Char | Self::SignedChar | Self::Short | Self::Int | Self::Long | Self::LongLong
        )
    }

    /// Whether it has values that an `i64` can hold only as a pattern of bits.
    pub fn is_unsigned_64(self) -> bool {
        matches!(self, Self::UnsignedLong | Self::UnsignedLongLong)
    }

    pub fn least(self) -> i128 {
        if self.is_signed() { -(1 << (self.bits() - 1)) } else { 0 }
    }

    pub fn greatest(self) -> i128 {
        match self {
            Self::Bool => 1,
            _ => self.least() + (1 << self.bits()) - 1,
        }
    }

    /// Whether it has every value of `other`.
    pub fn includes(self, other: Self) -> bool {
        self.least() <= other.least() && other.greatest() <= self.greatest()
    }

    /// The type that it takes in arithmetic, which is never narrower than `int`.
    pub fn promoted(self) -> Self {
        self.max(Self::Int)
    }

    /// The type in which an operation on the two is done: C's "usual arithmetic conversions".
    pub fn common(self, other: Self) -> Self {
        let wider = self.max(other).promoted();
        let narrower = self.min(other).promoted();

        // The one signed type that outranks an unsigned type without including it.
        if (wider, narrower) == (Self::LongLong, Self::UnsignedLong) {
            return Self::UnsignedLongLong;
        }
        wider
    }
}

/// The real types, from the least precise to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Real {
    Float,
    Double,
    LongDouble,
}

impl Real {
    pub const ALL: [Self; 3] = [Self::Float, Self::Double, Self::LongDouble];

    pub fn name(self) -> &'static str {
        match self {
            Self::Float => "float",
            Self::Double => "double",
            Self::LongDouble => "long double",
        }
    }

    pub fn bytes(self) -> u32 {
        match self {
            Self::Float => 4,
            Self::Double => 8,
            Self::LongDouble => 16,
        }
    }
}
