//! Stands in for stages that are not written yet.
pub mod analysis {
    use crate::{diagnostic::*, rewrite::Core, source::Sources};
    pub use crate::analysis::{check, validate};
    pub fn finite_domain(_: &Core, _: &Sources) -> Result<(), Diagnostic> {
        unimplemented!("analysis")
    }
}
pub mod translate {
    use crate::{diagnostic::*, rewrite::Core, source::Sources};
    #[derive(Clone, Copy, Debug)]
    pub enum Style {
        Normal,
        Compact,
    }
    pub struct Translation(Core);
    pub fn translate(c: Core, _: Style) -> Translation {
        assert!(c.functions.is_empty(), "no translation yet");
        Translation(c)
    }
    impl Translation {
        pub fn core(&self) -> &Core {
            &self.0
        }
        pub fn into_core(self) -> Core {
            self.0
        }
        pub fn review(&self, _: &mut Vec<Diagnostic>) {}
        pub fn write(&self, _: &Sources, _: &mut impl std::io::Write) -> std::io::Result<()> {
            unimplemented!("translation")
        }
    }
}
