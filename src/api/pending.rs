//! Stands in for stages that are not written yet.
pub mod analysis {
    pub use crate::analysis::{check, validate};
    use crate::{diagnostic::*, rewrite::Core, source::Sources};
    pub fn finite_domain(_: &Core, _: &Sources) -> Result<(), Diagnostic> {
        unimplemented!("analysis")
    }
}
