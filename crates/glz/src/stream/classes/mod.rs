//! A model that the encoder works out, so that the decoder has little to do.
//!
//! The paper sorts symbols by leading character and predicts that from the trailing one. Here the
//! encoder sorts them as it likes. Each symbol has a *lane*, which is what gets predicted, and a *row*,
//! the context that it leaves behind. A rule takes the lane of its first symbol and the row of its last
//! unless its definition says otherwise, so the classes start as characters and end up more like parts of
//! speech. A reference is a lane given the row, a *bucket* given the lane, and one of the bucket's symbols.

mod decode;
mod encode;
mod lane;
mod odds;
mod plan;
mod rans;
mod traits;

pub use decode::decoder;
pub use encode::encode;
