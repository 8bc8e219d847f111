//! Write masks and swizzles. Components are numbered x = 0, y = 1, z = 2, w = 3.

use std::fmt;

const LETTERS: [char; 4] = ['x', 'y', 'z', 'w'];

/// A set of components.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mask(u8);

impl Mask {
    /// No component.
    pub const NONE: Self = Self(0);
    /// `.x`
    pub const X: Self = Self(1);
    /// `.xy`
    pub const XY: Self = Self(3);
    /// `.xyz`
    pub const XYZ: Self = Self(7);
    /// `.xyzw`
    pub const ALL: Self = Self(15);

    /// From the low four bits; x is bit 0.
    pub const fn from_bits(bits: u32) -> Self {
        Self((bits & 15) as u8)
    }

    /// The mask of one component.
    pub const fn single(component: usize) -> Self {
        Self(1 << (component & 3))
    }

    /// One bit for each component; x is bit 0.
    pub const fn bits(self) -> u32 {
        self.0 as u32
    }

    /// Whether the component is in the set.
    pub const fn contains(self, component: usize) -> bool {
        component < 4 && self.0 >> component & 1 != 0
    }

    /// Whether the set has no component.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// How many components the set has.
    pub const fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The components in rising order.
    pub fn components(self) -> impl Iterator<Item = usize> + Clone {
        (0..4).filter(move |&component| self.contains(component))
    }
}

impl std::ops::BitOr for Mask {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl std::ops::BitAnd for Mask {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl std::ops::Not for Mask {
    type Output = Self;
    fn not(self) -> Self {
        Self(!self.0 & 15)
    }
}

impl fmt::Display for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.components().map(|component| LETTERS[component]).collect::<String>())
    }
}

/// For each component of a value, the component of the register that it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Swizzle(u8);

impl Swizzle {
    /// `.xyzw`
    pub const IDENTITY: Self = Self(0xe4);

    /// From the low eight bits, two for each component, x lowest.
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits as u8)
    }

    /// From four components.
    pub const fn new([x, y, z, w]: [usize; 4]) -> Self {
        Self(((x & 3) | (y & 3) << 2 | (z & 3) << 4 | (w & 3) << 6) as u8)
    }

    /// One component four times.
    pub const fn replicate(component: usize) -> Self {
        Self::new([component; 4])
    }

    /// Two bits for each component, x lowest.
    pub const fn bits(self) -> u32 {
        self.0 as u32
    }

    /// The register's component that gives the value's `component`.
    pub const fn get(self, component: usize) -> usize {
        (self.0 >> (2 * (component & 3)) & 3) as usize
    }

    /// All four selections.
    pub const fn to_array(self) -> [usize; 4] {
        [self.get(0), self.get(1), self.get(2), self.get(3)]
    }

    /// Whether all four selections are the same.
    pub const fn is_replicate(self) -> bool {
        self.0 == Self::replicate(self.get(0)).0
    }
}

impl fmt::Display for Swizzle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.to_array().iter().map(|&component| LETTERS[component]).collect::<String>())
    }
}
