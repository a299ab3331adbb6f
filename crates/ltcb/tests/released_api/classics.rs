//! The released API of `ltcb-classics`.

use ltcb_codec::Family;

fn root_items() {
    const _: &[Family] = ltcb_classics::FAMILIES;
}
