//! No password or token in an address is shown or stored.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::Stdio;
use std::thread;

use crate::sandbox::{Ended, Sandbox, signal, wait_until};

const SECRET: &str = "s3cr3t";
const ADDRESSES: [&str; 4] = [
    "http://me:s3cr3t@127.0.0.1:1/corpora",
    "https://s3cr3t@127.0.0.1:1/corpora",
    "http://127.0.0.1:1/corpora?token=s3cr3t",
    "http://me:s3cr3t/# s3cr3t@127.0.0.1:1/corpora",
];
const RUN: &str = "run text --size-only --offline --codec lz4 --out r.json";

#[track_caller]
fn assert_no_secret(sandbox: &Sandbox, ended: Ended) {
    let files = sandbox.names().into_iter().filter(|name| name != "m.toml");
    let texts = files.map(|name| sandbox.read_text(&name));
    for text in texts.chain([ended.text().into(), ended.stderr]) {
        assert!(!text.contains(SECRET), "{text}");
    }
}

#[test]
fn a_mirrors_credentials_reach_no_file_error_or_help() {
    for address in ADDRESSES {
        let sandbox = Sandbox::with_text();
        for flag in ["--mirror ", "--mirror="] {
            let ended = sandbox.ltcb(&format!("{RUN} --resume {flag}'{address}'")).ok();
            assert_no_secret(&sandbox, ended);
        }
        assert!(sandbox.read_text("r.json").contains("://127.0.0.1:1/corpora"));
        for arguments in ["run --help", "manual", "corpus fetch canterbury --offline"] {
            let output = sandbox.command(arguments).env("LTCB_MIRROR", address).output();
            assert_no_secret(&sandbox, output.unwrap().into());
        }
        for slip in ["run --miror=", "run --jobs ", "run --corpus ", "run ", "report ", ""] {
            let ended = sandbox.ltcb(&format!("{slip}'{address}'")).exits(2, "error");
            assert_no_secret(&sandbox, ended);
        }
    }
    let sandbox = Sandbox::with_text();
    let ended = sandbox.ltcb(&format!("{RUN} --mirror me:s3cr3t@127.0.0.1:1/corpora"));
    assert_no_secret(&sandbox, ended.exits(2, "start a URL with https://"));
}

#[test]
fn older_results_lose_them_in_reports_and_when_resumed() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb(&format!("{RUN} --mirror ADDRESS")).ok();
    sandbox.write("r.json", sandbox.read_text("r.json").replace("ADDRESS", ADDRESSES[0]));
    sandbox.ltcb("report r.json --out page.html").ok();
    assert!(sandbox.read_text("page.html").contains("--mirror http://127.0.0.1:1/corpora"));

    sandbox.write("text", "changed");
    let resumed = sandbox.ltcb(&format!("{RUN} --resume")).exits(0, "r.json.old");
    assert_no_secret(&sandbox, resumed);
    assert_eq!(sandbox.json("r.json.old")["rows"][0]["original_bytes"], 20_000);
}

#[test]
fn a_programs_commands_and_messages_lose_them_too() {
    let sandbox = Sandbox::with_text();
    let program = format!("--program p 'echo {} >&2; false' cat", ADDRESSES[0]);
    let ended = sandbox.ltcb(&format!("{RUN} {program}")).exits(1, "http://127.0.0.1:1/corpora");
    assert_no_secret(&sandbox, ended);
}

#[test]
fn the_command_that_carries_on_says_that_it_lacks_them() {
    let sandbox = Sandbox::with_text();
    sandbox.script("wait", "touch $WORK/began; sleep 60");
    let mut command =
        sandbox.command(&format!("{RUN} --program p ./wait cat --mirror {}", ADDRESSES[0]));
    let run = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_until(|| sandbox.path("began").exists());
    signal(&run, "INT");
    let ended = Ended::from(run.wait_with_output().unwrap());
    assert_no_secret(&sandbox, ended.exits(130, "with the address's credentials put back:\n"));
}

#[test]
fn a_manifests_credentials_go_to_its_server_and_no_further() {
    let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let [first, second] = listeners.each_ref().map(|server| server.local_addr().unwrap());
    let answers = [format!("302 Found\r\nLocation: http://{second}/b"), "404 Not Found".into()];
    let requests = thread::spawn(move || {
        Vec::from_iter(listeners.iter().zip(answers).map(|(listener, answer)| {
            let (mut stream, _) = listener.accept().unwrap();
            let lines = BufReader::new(&stream).lines().map(Result::unwrap);
            let request = String::from_iter(lines.take_while(|line| !line.is_empty()));
            write!(stream, "HTTP/1.1 {answer}\r\nContent-Length: 0\r\n\r\n").unwrap();
            request
        }))
    });
    let sandbox = Sandbox::new();
    let member = format!("[[member]]\nname = 'a'\nbytes = 1\nmd5 = '{:032}'", 0);
    sandbox.write("m.toml", format!("{member}\nfile = 'http://me:s3cr3t@{first}/a?sig=s3cr3t'"));
    let mut fetch = sandbox.command("corpus fetch m.toml");
    let ended =
        Ended::from(fetch.env_remove("LTCB_MIRROR").env("NO_PROXY", "127.0.0.1").output().unwrap());
    assert_no_secret(&sandbox, ended.exits(1, "/a?sig=***: the server answered 404"));
    let has_them = |request: &String| [SECRET, "Basic "].map(|part| request.contains(part));
    let found = Vec::from_iter(requests.join().unwrap().iter().map(has_them));
    assert_eq!(found, [[true; 2], [false; 2]]);
}
