//! Room for recursion, over the deepest term that a source can hold or along a chain of rules.
//!
//! A stack costs memory only for the pages that it touches, but all of it counts against `ulimit -v`.

/// Enough even for a debug build.
const FULL_SIZE: usize = 144 << 20;
/// Of a limited address space, a stack takes one part in this many.
const SHARE: u64 = 6;

/// Runs `work` on a large stack. Calls that nest share one.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    let size = size();
    stacker::maybe_grow(size - margin(size), size, work)
}

/// Runs `work`, which knows that it recurses through `bytes` of stack besides what terms take.
pub fn on_stack_of<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    let size = bytes + margin(size());
    stacker::maybe_grow(size, size, work)
}

/// For one level of a recursion that may be of any depth.
#[inline]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 4 << 20, work)
}

fn size() -> usize {
    address_space().map_or(FULL_SIZE, |limit| (limit / SHARE).min(FULL_SIZE as u64) as usize)
}

fn margin(size: usize) -> usize {
    size / 9
}

/// How many bytes the process may map, if `ulimit -v` or `ulimit -d` says so.
#[cfg(unix)]
pub fn address_space() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
}

#[cfg(not(unix))]
pub fn address_space() -> Option<u64> {
    None
}
