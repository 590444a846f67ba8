//! Lists that are numbered densely and never change, in two flat arrays (compressed sparse rows); and the strongly
//! connected components of a graph stored that way (Tarjan, SIAM Journal on Computing 1972).
//!
//! A node is on the stack from its first visit until its component is complete. Unlike in the paper, a node's number is
//! its height on that stack, and there is no recursion, so a long path cannot overflow.

use std::ops::Index;

#[derive(Clone, Debug)]
pub struct Groups<T> {
    /// Group `i` lies between entries `i` and `i + 1`.
    bounds: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Groups<T> {
    fn default() -> Self {
        Self { bounds: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Groups<T> {
    /// Sorts pairs of a group and an item into `count` groups. `pairs` is called twice, and must yield the same.
    pub fn collect<I: Iterator<Item = (usize, T)>>(count: usize, pairs: impl Fn() -> I) -> Self {
        let mut bounds = vec![0; count + 1];
        pairs().for_each(|(group, _)| bounds[group + 1] += 1);
        let mut total = 0;
        for bound in &mut bounds {
            total += std::mem::replace(bound, total);
        }
        let mut items = vec![T::default(); total as usize];
        pairs().for_each(|(group, item)| {
            items[bounds[group + 1] as usize] = item;
            bounds[group + 1] += 1;
        });
        Self { bounds, items }
    }

    /// Appends a group.
    pub fn push(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
        self.bounds.push(self.items.len() as u32);
    }

    pub fn clear(&mut self) {
        self.bounds.truncate(1);
        self.items.clear();
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        (0..self.len()).map(|group| &self[group])
    }
}

impl<T> Index<usize> for Groups<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, group: usize) -> &[T] {
        &self.items[self.bounds[group] as usize..self.bounds[group + 1] as usize]
    }
}

/// The component of a node that is on no cycle.
pub const ACYCLIC: u32 = u32::MAX;

impl Groups<u32> {
    /// Appends the groups of another, with `shift` added to each item.
    pub fn append(&mut self, other: &Self, shift: usize) {
        other.iter().for_each(|group| self.push(group.iter().map(|&item| item + shift as u32)));
    }

    /// For each of `count` items, the groups that hold it.
    pub fn inverse(&self, count: usize) -> Self {
        Self::collect(count, || {
            self.iter().zip(0..).flat_map(|(items, group)| items.iter().map(move |&item| (item as usize, group)))
        })
    }

    /// Reads each group as a node's successors, and numbers the strongly connected components that have a cycle
    /// (Tarjan's algorithm, without recursion).
    pub fn cyclic_components(&self) -> Vec<u32> {
        const DONE: u32 = u32::MAX;
        let mut components = vec![ACYCLIC; self.len()];
        let mut count = 0;
        // Heights on `open`, from 1.
        let mut lowest = vec![0; self.len()];
        let mut open = Vec::new();
        let mut calls: Vec<(usize, u32, std::slice::Iter<u32>)> = Vec::new();
        for root in 0..self.len() {
            let mut entering = (lowest[root] == 0).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    open.push(node as u32);
                    lowest[node] = open.len() as u32;
                    calls.push((node, open.len() as u32, self[node].iter()));
                }
                let Some((node, height, successors)) = calls.last_mut() else { break };
                let (node, height) = (*node, *height);
                match successors.next().map(|&next| next as usize) {
                    Some(next) if lowest[next] == 0 => entering = Some(next),
                    Some(next) => lowest[node] = lowest[node].min(lowest[next]),
                    None => {
                        calls.pop();
                        if lowest[node] == height {
                            let is_cyclic = open.len() > height as usize || self[node].contains(&(node as u32));
                            for member in open.drain(height as usize - 1..) {
                                lowest[member as usize] = DONE;
                                components[member as usize] = if is_cyclic { count } else { ACYCLIC };
                            }
                            count += u32::from(is_cyclic);
                        } else if let Some(&(parent, ..)) = calls.last() {
                            lowest[parent] = lowest[parent].min(lowest[node]);
                        }
                    }
                }
            }
        }
        components
    }
}
