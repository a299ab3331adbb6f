//! How ltcb's crates replace, lock and clean up files. It is no part of the released interface.

mod descriptor;
mod lock;
mod marker;
mod replacement;
mod target;
mod temporary;

pub use descriptor::Descriptor;
pub use lock::Lock;
pub use replacement::Replacement;
pub use target::Target;
pub use temporary::{Temporary, remove_temporaries_before_exit};
