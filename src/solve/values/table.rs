//! Arrays indexed by variables or by their sides.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use super::side::Side;
use crate::program::Variable;

pub trait TableKey: Copy {
    /// How many keys each variable has.
    const PER_VARIABLE: usize;

    fn index(self) -> usize;
}

impl TableKey for Variable {
    const PER_VARIABLE: usize = 1;

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

impl TableKey for Side {
    const PER_VARIABLE: usize = 2;

    #[inline]
    fn index(self) -> usize {
        2 * self.variable().index() + usize::from(self.is_negated())
    }
}

#[derive(Clone, Debug)]
pub struct Table<K, T>(Vec<T>, PhantomData<K>);

impl<K: TableKey, T: Clone> Table<K, T> {
    pub fn filled(variable_count: usize, item: T) -> Self {
        Self(vec![item; variable_count * K::PER_VARIABLE], PhantomData)
    }
}

impl<K: TableKey, T: Clone + Default> Table<K, T> {
    pub fn grow(&mut self, variable_count: usize) {
        self.0.resize(variable_count * K::PER_VARIABLE, T::default());
    }
}

impl<T> Table<Side, T> {
    pub fn push_both(&mut self, sides: [T; 2]) {
        self.0.extend(sides);
    }
}

impl<K, T> Default for Table<K, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<T> Table<Variable, T> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn variables(&self) -> impl DoubleEndedIterator<Item = Variable> + use<T> {
        (0..self.0.len() as u32).map(Variable)
    }

    pub fn push(&mut self, item: T) -> Variable {
        self.0.push(item);
        Variable(self.0.len() as u32 - 1)
    }
}

/// Takes the items in the order of their keys.
impl<K, T> FromIterator<T> for Table<K, T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect(), PhantomData)
    }
}

impl<K: TableKey, T> Index<K> for Table<K, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, key: K) -> &T {
        &self.0[key.index()]
    }
}

impl<K: TableKey, T> IndexMut<K> for Table<K, T> {
    #[inline(always)]
    fn index_mut(&mut self, key: K) -> &mut T {
        &mut self.0[key.index()]
    }
}
