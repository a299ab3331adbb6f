//! One file per subcommand.

pub mod analyze;
pub mod audit;
pub mod check;
pub mod clean;
pub mod codecs;
pub mod compare;
pub mod completions;
pub mod compress;
pub mod corpus;
pub mod decompress;
pub mod entropy;
pub mod generate;
pub mod leaderboard;
pub mod manual;
pub mod recommend;
pub mod report;
pub mod represent;
pub mod reproduce;
pub mod run;
pub mod train;
