//! One file per subcommand.

pub mod codecs;
pub mod compress;
pub mod corpus;
pub mod decompress;
pub mod run;
