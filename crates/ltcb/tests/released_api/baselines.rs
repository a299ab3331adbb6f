//! The released API of `ltcb-baselines`.

use ltcb_codec::Family;

fn root_items() {
    const _: &[Family] = ltcb_baselines::FAMILIES;
}
