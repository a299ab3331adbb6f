//! The language model: tiny ones in folders and on a hub of our own, and the real one from the cache.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::thread;

use ltcb_testkit::{TinyModel, corpus_file, needs, prose};
use serde_json::json;

use crate::leaderboard::ENWIK8_SHA256;
use crate::sandbox::{Ended, Run, Sandbox, number};

const TINY: &str = "--model tiny tiny --codec lm:model=tiny";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new().with("text", prose(1, 3000));
    TinyModel::SMALLEST.write(&sandbox.path("tiny"));
    TinyModel::WIDER.write(&sandbox.path("wider"));
    sandbox
}

/// Serves the files of `folder` for any repository, and keeps the paths that it is asked for.
struct Hub {
    address: String,
    asked: Arc<Mutex<Vec<String>>>,
}

impl Hub {
    fn of(folder: PathBuf) -> Self {
        let (listener, asked) =
            (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(Mutex::new(Vec::new())));
        let hub = Self {
            address: format!("http://{}", listener.local_addr().unwrap()),
            asked: asked.clone(),
        };
        thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map(Result::unwrap);
                let head = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
                let path = head[0].split(' ').nth(1).unwrap();
                let names = ["tokenizer.json", "model.safetensors", "modeling.py", "config.json"];
                let listing =
                    json!({"sha": "abc", "siblings": names.map(|name| json!({"rfilename": name}))});
                let body = match path.starts_with("/api/") {
                    true => listing.to_string().into(),
                    false => fs::read(folder.join(path.rsplit('/').next().unwrap())).unwrap(),
                };
                asked.lock().unwrap().push(path.into());
                let head = format!(
                    "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
                    body.len()
                );
                stream.write_all(&[head.into(), body].concat()).unwrap();
            }
        });
        hub
    }

    fn ltcb(&self, sandbox: &Sandbox, arguments: &str) -> Ended {
        let mut command = sandbox.command(arguments);
        command.env("HF_ENDPOINT", &self.address).env("HF_HUB_CACHE", sandbox.path("hub"));
        command.env_remove("HF_HUB_OFFLINE").ended()
    }

    fn take_asked(&self) -> Vec<String> {
        std::mem::take(&mut self.asked.lock().unwrap())
    }
}

#[test]
fn a_row_has_the_models_size_and_the_leaderboard_counts_it() {
    let sandbox = sandbox();
    let files = fs::read_dir(sandbox.path("tiny")).unwrap();
    let bytes: u64 = files.map(|file| file.unwrap().metadata().unwrap().len()).sum();
    let rows = sandbox.times(&format!("text {TINY}")).ok().csv();
    assert!(number(&rows[1], "dictionary_bytes") == bytes as f64 && number(&rows[1], "bpc") < 6.0);

    let run = format!("run text --size-only {TINY} --out r.json");
    sandbox.ltcb(&run).ok().prints("may have been trained on this text");
    let mut results = sandbox.json("r.json");
    results["files"][0]["sha256"] = json!(ENWIK8_SHA256);
    sandbox.write("r.json", results.to_string());
    let board = sandbox.csv("leaderboard r.json --decompressor lm:model=tiny=500").csv();
    assert_eq!(number(&board[0], "decompressor_bytes"), bytes as f64 + 500.0);
    assert!(board[0]["remark"].contains("includes a model"));
}

#[test]
fn a_container_names_its_model_and_decodes_with_the_portable_kernel() {
    let sandbox = sandbox();
    sandbox.ltcb(&format!("compress {TINY} text packed")).ok();
    let needed = sandbox.shell("cd tiny; sha256sum * | cut -c-64 | tr -d '\n' | sha256sum");
    let needed = format!("a model whose hash starts with {}", &needed.text()[..16]);
    sandbox.ltcb("decompress packed -").exits(1, &needed).exits(1, "give that with `--model");
    sandbox.ltcb("decompress packed - --model other wider").exits(1, "`other` is a different one");
    let with = |kernel| {
        sandbox
            .command("decompress packed - --model any tiny")
            .env("LTCB_LM_KERNEL", kernel)
            .ended()
    };
    assert!(with("portable").ok().stdout == sandbox.read("text"));
    with("abacus").exits(1, "this processor runs portable");
}

#[test]
fn a_suite_a_baseline_and_a_resumed_run_keep_the_model() {
    let sandbox = sandbox();
    sandbox.write(
        "s/suite.toml",
        "paths = ['../text']\ncodecs = ['lm:model=m']\n[[models]]\nname = 'm'\npath = '../tiny'",
    );
    let run = "run --suite s/suite.toml --size-only --out r.json --resume";
    sandbox.ltcb(run).ok();
    let first = sandbox.saved_rows("r.json")[0]["compressed_bytes"].clone();
    sandbox.check("--update --suite s/suite.toml").ok();
    assert_eq!(sandbox.json("b.json")["version"], 3);
    sandbox.check("").ok();

    fs::remove_dir_all(sandbox.path("tiny")).unwrap();
    sandbox.ltcb(run).exits(2, "suite.toml, line 3");
    TinyModel::WIDER.write(&sandbox.path("tiny"));
    sandbox.ltcb(run).ok();
    assert_ne!(sandbox.saved_rows("r.json")[0]["compressed_bytes"], first);
}

#[test]
fn a_mistake_in_naming_a_model_is_refused() {
    let sandbox = sandbox();
    for (arguments, message) in [
        ("--codec lm:model=tiny", "add `--model tiny FOLDER"),
        ("--model tiny tiny --codec lm:model=tinny", "did you mean `tiny`?"),
        ("--model tiny tiny --codec gzip", "no codec uses it"),
        ("--model tiny absent --codec lm:model=tiny", "neither a folder nor"),
        ("--model tiny . --codec lm:model=tiny", "config.json"),
        ("--model smollm2-135m tiny --codec lm", "the default model's name"),
        ("--model a tiny --model a wider --codec lm:model=a", "two models have this name"),
    ] {
        sandbox.sizes(&format!("text {arguments}")).exits(2, message);
    }
    assert!(!sandbox.ltcb("run text --codec @all --dry-run").ok().text().contains("lm"));
}

#[test]
fn a_repository_is_downloaded_once_and_never_offline() {
    let (sandbox, run) = (sandbox(), "run text --size-only --model m us/tiny --codec lm:model=m");
    let hub = Hub::of(sandbox.path("tiny"));
    hub.ltcb(&sandbox, &format!("{run} --offline")).exits(1, "this run is offline");
    hub.ltcb(&sandbox, &format!("{run} --dry-run")).ok();
    assert!(hub.take_asked().is_empty());
    hub.ltcb(&sandbox, run).ok();
    let files = ["config.json", "tokenizer.json", "model.safetensors"];
    assert_eq!(hub.take_asked()[1..], files.map(|name| format!("/us/tiny/resolve/abc/{name}")));
    assert_eq!(
        sandbox.read("hub/models--us--tiny/snapshots/abc/config.json"),
        sandbox.read("tiny/config.json")
    );
    hub.ltcb(&sandbox, run).ok();
    assert!(hub.take_asked().is_empty());

    sandbox.write("tiny/config.json", r#"{"model_type": "gpt2"}"#);
    hub.ltcb(&sandbox, &run.replace("us/tiny", "us/other")).exits(2, "`gpt2`");
    assert_eq!(hub.take_asked().len(), 2);
}

#[test]
fn the_default_model_must_have_its_checksums() {
    let sandbox = sandbox();
    let hub = Hub::of(sandbox.path("tiny"));
    hub.ltcb(&sandbox, "compress --codec lm text packed")
        .exits(1, "config.json came with the wrong checksum");
    assert!(
        hub.take_asked()[0]
            .contains("SmolLM2-135M/resolve/93efa2f097d58c2a74874c7e644dbc9b0cee75a2/")
    );
    assert!(sandbox.shell("find hub -name '*.json*'").ok().stdout.is_empty());
}

/// `.ci/run` downloads the model first.
#[needs(data)]
#[test]
fn the_real_model_halves_what_cm_makes_of_english() {
    let text =
        [&corpus_file("cantrbry", "alice29.txt")[..3000], b"<|endoftext|>\xff\x04\xf4\x80\x80\x80"]
            .concat();
    let sandbox = Sandbox::new().with("text", &text);
    let rows = sandbox.sizes("text --offline --codec lm:threads=auto --codec cm:9").ok().csv();
    assert!(2.0 * number(&rows[0], "compressed_bytes") < number(&rows[1], "compressed_bytes"));

    sandbox.write("end", &text[2700..]);
    sandbox.ltcb("compress --offline --codec lm end packed").ok();
    let restored =
        sandbox.command("decompress --offline packed -").env("LTCB_LM_KERNEL", "portable").ended();
    assert!(restored.ok().stdout == text[2700..]);
}
