//! One growable list per literal, all in one allocation.

use super::Lit;
use crate::solve::tuning::{WATCH_WASTE_ALLOWANCE, WATCH_WASTE_FACTOR};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub start: u32,
    pub len: u32,
    capacity: u32,
}

/// Every extent lies within `items` up to its capacity, and no two overlap. A full list moves to the end.
#[derive(Clone, Debug, Default)]
pub(super) struct Lists<T> {
    pub extents: Vec<Extent>,
    pub items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Makes sure that the first `count` literals have lists.
    pub fn cover(&mut self, count: usize) {
        if self.extents.len() < count {
            self.extents.resize(count, Extent::default());
        }
    }

    pub fn of(&self, lit: Lit) -> &[T] {
        self.extents.get(lit.index()).map_or(&[], |extent| &self.items[extent.start as usize..][..extent.len as usize])
    }

    #[inline(always)]
    pub fn push(&mut self, lit: Lit, item: T) {
        let extent = &mut self.extents[lit.index()];
        if extent.len == extent.capacity {
            Self::grow(extent, &mut self.items);
        }
        self.items[(extent.start + extent.len) as usize] = item;
        extent.len += 1;
    }

    #[cold]
    fn grow(extent: &mut Extent, items: &mut Vec<T>) {
        let start = items.len();
        let capacity = (extent.capacity as usize * 2).max(1);
        assert!(start + capacity <= u32::MAX as usize, "more than 2^32 watches");
        items.extend_from_within(extent.start as usize..(extent.start + extent.len) as usize);
        items.resize(start + capacity, T::default());
        (extent.start, extent.capacity) = (start as u32, capacity as u32);
    }

    /// Keeps the items of one list that `keep` accepts.
    pub fn retain(&mut self, lit: Lit, mut keep: impl FnMut(&T) -> bool) {
        let Some(extent) = self.extents.get_mut(lit.index()) else { return };
        let list = &mut self.items[extent.start as usize..(extent.start + extent.len) as usize];
        let mut kept = 0;
        for index in 0..list.len() {
            if keep(&list[index]) {
                list[kept] = list[index];
                kept += 1;
            }
        }
        extent.len = kept as u32;
    }

    /// Closes the gaps that moved and shrunken lists have left, once they take most of the room.
    pub fn compact(&mut self) {
        let room = |extent: &Extent| extent.len + extent.len / 2;
        let needed: usize = self.extents.iter().map(|extent| room(extent) as usize).sum();
        if self.items.len() < WATCH_WASTE_FACTOR * needed + WATCH_WASTE_ALLOWANCE {
            return;
        }
        let mut items = Vec::with_capacity(2 * needed);
        for extent in &mut self.extents {
            let start = items.len();
            items.extend_from_slice(&self.items[extent.start as usize..(extent.start + extent.len) as usize]);
            (extent.start, extent.capacity) = (start as u32, room(extent));
            items.resize(start + extent.capacity as usize, T::default());
        }
        self.items = items;
    }
}
