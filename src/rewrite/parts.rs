//! `#program` parts: which block each statement stands in, and the parameters in its rules.
//!
//! Every rule that rewriting makes has the span of a statement, so a block is known by where it lies in the text.

use std::collections::BTreeMap;

use crate::source::{FileId, Span, Spanned};
use crate::syntax::ast::{Block, Directive, Rule, Statement, TermKind};

/// What `#include <incmode>` reads: the least and the greatest number of steps, and the result at which to stop.
pub const STEERING_CONSTANTS: [&str; 3] = ["imin", "imax", "istop"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(u32);

impl BlockId {
    pub const BASE: Self = Self(0);
}

#[derive(Clone, Debug)]
pub struct Parts {
    /// Each heading once. `base` comes first.
    blocks: Vec<Block>,
    /// Where the block changes. Each file starts in `base`.
    starts: BTreeMap<(FileId, u32), BlockId>,
    /// The place of `#include <incmode>`.
    pub incremental_mode: Option<Span>,
}

impl Default for Parts {
    fn default() -> Self {
        Self { blocks: vec![Block::base()], starts: BTreeMap::new(), incremental_mode: None }
    }
}

impl Parts {
    pub fn of(statements: &[Statement]) -> Self {
        let (mut parts, mut current) = (Self::default(), BlockId::BASE);
        for statement in statements {
            let span = statement.span();
            match statement {
                Statement::Directive(Spanned { node: Directive::Program(block), .. }) => {
                    let known = parts.blocks.iter().position(|known| known == block);
                    current = BlockId(known.unwrap_or(parts.blocks.len()) as u32);
                    parts.blocks.extend(known.is_none().then(|| block.clone()));
                }
                Statement::Directive(Spanned { node: Directive::IncrementalMode, .. }) => {
                    parts.incremental_mode.get_or_insert(span);
                }
                _ => {}
            }
            if parts.block_at(span) != current {
                parts.starts.insert((span.file, span.start), current);
            }
        }
        parts
    }

    pub fn has_only_base(&self) -> bool {
        self.blocks.len() == 1
    }

    pub fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.0 as usize]
    }

    pub fn block_at(&self, span: Span) -> BlockId {
        let last = self.starts.range((span.file, 0)..=(span.file, span.start)).next_back();
        last.map_or(BlockId::BASE, |(_, &block)| block)
    }

    pub fn is_in_base(&self, span: Span) -> bool {
        self.block_at(span) == BlockId::BASE
    }

    /// Runs once constants are replaced: as in clingo, a constant hides a parameter of its name.
    pub fn mark_parameters(&self, rule: &mut Rule) {
        let parameters = &self.block(self.block_at(rule.span)).parameters;
        if parameters.is_empty() {
            return;
        }
        rule.for_each_term_mut(|term, _| {
            term.walk_mut(&mut |term| {
                if let TermKind::Constructor(it) = &term.node
                    && it.arguments.is_empty()
                    && parameters.contains(&it.name)
                {
                    term.node = TermKind::Parameter(it.name.clone());
                }
            });
        });
    }
}
