//! Stages, shader models, and sets of their combinations.

use std::fmt;

use crate::error::Error;
use crate::keyword::keywords;

keywords! {
    /// The place of a shader in the pipeline. The code is the program type of a model 4 version token.
    Stage {
        Vertex = 1 "vs",
        Geometry = 2 "gs",
        Pixel = 0 "ps",
    }
}

keywords! {
    /// A shader model, in rising order. The code is the major version times 256 plus the minor one.
    Model {
        V1_1 = 0x101 "1_1",
        V1_2 = 0x102 "1_2",
        V1_3 = 0x103 "1_3",
        V1_4 = 0x104 "1_4",
        V2_0 = 0x200 "2_0",
        /// Also what the compiler's `2_a` and `2_b` become.
        V2X = 0x201 "2_x",
        V2Sw = 0x2ff "2_sw",
        V3_0 = 0x300 "3_0",
        V3Sw = 0x3ff "3_sw",
        V4_0 = 0x400 "4_0",
        V4_1 = 0x401 "4_1",
        V5_0 = 0x500 "5_0",
    }
}

impl Model {
    /// 1 to 5.
    pub const fn major(self) -> u32 {
        self.code() >> 8
    }

    /// Whether the model follows Direct3D 9's rules.
    pub const fn is_d3d9(self) -> bool {
        self.major() <= 3
    }

    /// Whether this is `2_sw` or `3_sw`.
    pub const fn is_software(self) -> bool {
        matches!(self, Self::V2Sw | Self::V3Sw)
    }
}

/// A stage and a model, such as `ps_3_0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Profile {
    /// The stage.
    pub stage: Stage,
    /// The model.
    pub model: Model,
}

impl Profile {
    /// Every profile that Weft runs.
    pub fn all() -> impl Iterator<Item = Self> {
        let of_stage = |&stage| Model::ALL.iter().map(move |&model| Self { stage, model });
        Stage::ALL.iter().flat_map(of_stage).filter(|profile| profile.exists())
    }

    /// Whether Direct3D has this combination.
    pub fn exists(self) -> bool {
        match self.stage {
            Stage::Vertex => !matches!(self.model, Model::V1_2 | Model::V1_3 | Model::V1_4),
            Stage::Geometry => !self.model.is_d3d9(),
            Stage::Pixel => true,
        }
    }

    /// Whether this is one of `ps_1_1` to `ps_1_4`.
    pub fn is_ps_1(self) -> bool {
        self.stage == Stage::Pixel && self.model.major() == 1
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}_{}", self.stage, self.model))
    }
}

/// A set of profiles: those that have an instruction or a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Profiles(u64);

impl Profiles {
    /// One stage, from the model `first` to the model `last`.
    pub(crate) const fn span(stage: Stage, first: Model, last: Model) -> Self {
        Self(((2u64 << last as u32) - (1 << first as u32)) << (16 * stage as u32))
    }

    pub(crate) const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether the profile is in the set.
    pub const fn contains(self, profile: Profile) -> bool {
        self.0 & Self::span(profile.stage, profile.model, profile.model).0 != 0
    }

    /// The error for using `what`, which these profiles have, in another one.
    pub(crate) fn lack(self, what: impl fmt::Display, profile: Profile) -> Error {
        Error::invalid(format!("{what} does not exist in {profile}, only in {self}"))
    }

    /// The profiles in the set.
    pub fn iter(self) -> impl Iterator<Item = Profile> {
        Profile::all().filter(move |&profile| self.contains(profile))
    }
}

impl fmt::Display for Profiles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spans = Stage::ALL.iter().filter_map(|&stage| {
            let mut profiles = self.iter().filter(|profile| profile.stage == stage);
            let first = profiles.next()?;
            Some(profiles.last().map_or(first.to_string(), |last| format!("{first} to {last}")))
        });
        f.pad(&spans.collect::<Vec<_>>().join(", "))
    }
}
