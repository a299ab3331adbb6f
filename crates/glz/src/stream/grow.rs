//! Growth of the dictionary's lists.

use ltcb_codec::Result;

/// A list gains this many entries at a time. More need fewer calls, and touch memory sooner.
const STEP: usize = 64;

/// Lengthens a list of symbols. It reserves only a quarter more at a time, where `Vec` would
/// double, since the lists are much of a decoder's memory.
#[cold]
pub fn grow<T: Clone + Default>(list: &mut Vec<T>) -> Result<()> {
    if list.len() == list.capacity() {
        list.try_reserve_exact(STEP + list.len() / 4)?;
    }
    list.resize(list.capacity().min(list.len() + STEP), T::default());
    Ok(())
}
