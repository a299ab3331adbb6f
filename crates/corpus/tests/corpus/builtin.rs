use std::fs;

use ltcb_corpus::{Manifest, Member};
use ltcb_testkit::{needs, test_data};

#[cfg(feature = "download")]
use crate::server::{Reply, Server};
use crate::support::*;

fn builtin(name: &str) -> Manifest {
    Manifest::find(name).unwrap()
}

#[test]
fn the_corpora_have_their_published_totals() {
    let published = [
        ("artificial", 4, 300_001),
        ("calgary", 14, 3_141_622),
        ("calgary18", 18, 3_251_493),
        ("canterbury", 11, 2_810_784),
        ("enwik6", 1, 1_000_000),
        ("enwik7", 1, 10_000_000),
        ("enwik8", 1, 100_000_000),
        ("enwik8-train", 1, 90_000_000),
        ("enwik8-valid", 1, 5_000_000),
        ("enwik8-test", 1, 5_000_000),
        ("enwik9", 1, 1_000_000_000),
        ("fil9", 1, 713_069_767),
        ("large", 3, 11_159_482),
        ("misc", 1, 1_000_000),
        ("silesia", 12, 211_938_580),
        ("text8", 1, 100_000_000),
        ("text8-train", 1, 90_000_000),
        ("text8-valid", 1, 5_000_000),
        ("text8-test", 1, 5_000_000),
    ];
    for (name, count, bytes) in published {
        let members = builtin(name).members().to_vec();
        assert_eq!((members.len(), members.iter().map(Member::bytes).sum()), (count, bytes));
    }
    for manifest in Manifest::builtin().unwrap() {
        assert_eq!(builtin(&manifest.name().to_uppercase()).name(), manifest.name());
        assert!(!manifest.description().is_empty());
        assert!(!["archives", "partial", "user"].contains(&manifest.name()), "the cache's own");
    }
}

#[test]
fn a_wrong_name_gets_a_suggestion() {
    assert_refused(Manifest::find("Canterberry"), &["did you mean `canterbury`?"]);
    assert_refused(Manifest::find("qqq"), &["calgary, calgary18"]);
    assert_refused(Manifest::find("no-such.toml"), &["no-such.toml: "]);
    assert_refused(Manifest::find(env!("CARGO_MANIFEST_DIR")), &["a folder, not a manifest"]);
}

/// The checksums of `markov` were made by a separate program.
#[test]
fn the_generated_corpora_need_no_network() {
    let user = UserFolder::new();
    let fetch = |name| user.cache_with(None, true).fetch(&builtin(name), &user.log).unwrap();
    assert_eq!(fetch("sample").iter().map(|input| input.bytes).sum::<u64>(), 194_795);
    assert_eq!(fetch("markov").len(), 7);
}

#[needs(data)]
#[test]
fn the_genuine_archives_pass() {
    let mirror = test_data("mirror");
    let user = UserFolder::new();
    let cache = user.cache_with(mirror.to_str(), true);
    for name in ["canterbury", "calgary", "calgary18", "large", "artificial", "misc"] {
        let inputs = cache.fetch(&builtin(name), &user.log).unwrap();
        assert_eq!(cache.verify(&builtin(name), &user.log).unwrap(), inputs);
        assert_eq!(fs::read_dir(cache.folder(&builtin(name))).unwrap().count(), inputs.len());
    }
    assert_eq!(user.log.text(), "");
}

#[cfg(feature = "download")]
#[needs(data)]
#[test]
fn the_two_calgary_corpora_share_one_download() {
    let archive = test_data("mirror/calgary.tar.gz");
    for names in [["calgary", "calgary18"], ["calgary18", "calgary"]] {
        let user = UserFolder::new();
        let server = Server::start(&fs::read(&archive).unwrap(), &[Reply::Correct]);
        for name in names {
            user.cache_with(Some(&server.base), false).fetch(&builtin(name), &user.log).unwrap();
        }
        assert_eq!(server.targets(), ["/calgary.tar.gz"]);
    }
}

#[cfg(feature = "download")]
#[needs(data)]
#[test]
fn bad_downloads_from_the_wild() {
    let folder = test_data("data/bad-downloads");
    let fetch = |file: &str, name: &str| {
        let server = Server::start(&fs::read(folder.join(file)).unwrap(), &[Reply::Correct]);
        let user = UserFolder::new();
        user.cache_with(Some(&server.base), false).fetch(&builtin(name), &user.log)
    };
    assert_eq!(fetch("cantrbry-plain-tar.tar.gz", "canterbury").unwrap().len(), 11);
    let message = ["zip file of 3973120 bytes", "cut off", "archives/text8.zip"];
    assert_fails(fetch("text8-truncated.zip", "text8"), &message);
}

#[needs(data)]
#[test]
fn a_real_start_of_enwik8_is_enwik6_and_no_more() {
    let head = test_data("data/wiki/enwik8-head");
    let (user, head) = (UserFolder::new(), fs::read(head).unwrap());
    user.write("cache/enwik6/enwik6", &head[..1_000_000]);
    user.write("cache/enwik7/enwik7", &head.repeat(3)[..10_000_000]);
    user.write("cache/enwik8/enwik8", &head);
    let cache = user.cache_with(None, true);
    assert_eq!(cache.verify(&builtin("enwik6"), &user.log).unwrap().len(), 1);
    assert!(!cache.is_present(&builtin("enwik7")));
    let message = ["`enwik8`", "expected 100000000 bytes, got 4154064"];
    assert_fails(cache.fetch(&builtin("enwik7"), &user.log), &message);
}
