//! The default level against published sizes.

use ltcb_glz::Options;
use ltcb_testkit::{corpus, needs};

use crate::compress;

fn mean_bpc(files: &[(String, Vec<u8>)]) -> f64 {
    let bpc = |(_, file): &(_, Vec<u8>)| {
        8.0 * compress(file, &Options::default()).len() as f64 / file.len() as f64
    };
    files.iter().map(bpc).sum::<f64>() / files.len() as f64
}

/// The paper gives 2.30 and 2.13. These are the lower means of GLZA 0.12.
#[needs(data)]
#[test]
fn the_means_of_calgary_and_canterbury_are_under_glzas() {
    let (mut calgary, canterbury) = (corpus("calgary"), corpus("cantrbry"));
    calgary.retain(|(name, _)| !["paper3", "paper4", "paper5", "paper6"].contains(&name.as_str()));
    assert_eq!((calgary.len(), canterbury.len()), (14, 11));
    assert!(mean_bpc(&calgary) < 2.2146);
    assert!(mean_bpc(&canterbury) < 2.0121);
}
