//! The released API of `ltcb`.

use std::convert::identity;
use std::process::ExitCode;

use ltcb_codec::Family;

use crate::AutoTraits;

fn root_items() {
    fn built_in() -> impl Iterator<Item = Family> + AutoTraits {
        ltcb::built_in()
    }
    let _: fn(&[Family]) -> ExitCode = ltcb::main;
    let _: fn(ltcb::codec::Family) -> Family = identity;
}
