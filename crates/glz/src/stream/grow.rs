//! Growth of the dictionary's lists.

use ltcb_codec::Result;

/// Lengthens a list of symbols. It reserves a quarter more at a time, since the lists are much of a
/// decoder's memory.
#[cold]
pub fn grow<T: Clone + Default>(list: &mut Vec<T>) -> Result<()> {
    if list.len() == list.capacity() {
        list.try_reserve_exact(64 + list.len() / 4)?;
    }
    list.resize(list.capacity().min(list.len() + 64), T::default());
    Ok(())
}
