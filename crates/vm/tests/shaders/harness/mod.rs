//! The means to state a test: [`Case`] for a few instructions and their results, [`Trial`] for a whole shader.

mod case;
pub mod fixtures;
mod notation;
mod trial;

pub use case::{Case, case};
pub use trial::{Trial, load};

/// Makes a test of each [`Case`], and lists them all in `cases()`.
macro_rules! cases {
    ($($name:ident: $case:expr;)*) => {
        $(#[test]
        fn $name() {
            $case.check();
        })*

        #[allow(dead_code, reason = "only the opcode tests are counted")]
        pub fn cases() -> Vec<crate::harness::Case> {
            vec![$($case),*]
        }
    };
}
pub(crate) use cases;
