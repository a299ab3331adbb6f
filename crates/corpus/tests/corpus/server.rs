//! A web server on loopback that misbehaves as a test tells it to.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

#[derive(Clone)]
pub enum Reply {
    /// The file, or the range asked for.
    Correct,
    /// Promises the same, but hangs up after this many bytes.
    CutAfter(usize),
    /// Promises the same, but falls silent after this many bytes.
    StallAfter(usize),
    /// The same in 30 pieces, 50 ms apart.
    Trickle,
    IgnoreRange,
    /// Calls the whole file the range that was asked for.
    WrongRange,
    /// Never answers.
    Silence,
    /// A status and any headers, with no body.
    Status(String),
    /// Another body, with no length given.
    Page(Vec<u8>),
    /// The same, with this `Content-Encoding`.
    Encoded(&'static str, Vec<u8>),
}

pub fn status(line: &str) -> Reply {
    Reply::Status(line.into())
}

pub struct Server {
    pub base: String,
    /// The target of each request, and where its range starts.
    requests: Arc<Mutex<Vec<(String, usize)>>>,
}

impl Server {
    /// Answers with each reply in turn, and then with the last for ever.
    pub fn start(file: &[u8], script: &[Reply]) -> Server {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let base = format!("http://{}", listener.local_addr().unwrap());
        let server = Server { base, requests: Arc::default() };
        let (file, script) = (Arc::<[u8]>::from(file), script.to_vec());
        let requests = server.requests.clone();
        thread::spawn(move || {
            for (index, stream) in listener.incoming().flatten().enumerate() {
                let reply = script[index.min(script.len() - 1)].clone();
                let (file, requests) = (file.clone(), requests.clone());
                thread::spawn(move || {
                    let (target, from) = read_request(&stream);
                    requests.lock().unwrap().push((target, from));
                    // The client may hang up whenever it likes.
                    let _ = answer(stream, &file, from, reply);
                });
            }
        });
        server
    }

    pub fn url(&self) -> String {
        format!("{}/data.zip", self.base)
    }

    pub fn targets(&self) -> Vec<String> {
        self.requests.lock().unwrap().iter().map(|(target, _)| target.clone()).collect()
    }

    pub fn ranges(&self) -> Vec<usize> {
        self.requests.lock().unwrap().iter().map(|(_, from)| *from).collect()
    }
}

fn read_request(stream: &TcpStream) -> (String, usize) {
    let lines = BufReader::new(stream).lines().map_while(Result::ok);
    let lines: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
    assert!(lines.contains(&"accept-encoding: identity".into()), "{lines:?}");
    let range = |line: &String| line.strip_prefix("range: bytes=")?.strip_suffix('-')?.parse().ok();
    (lines[0].split(' ').nth(1).unwrap().into(), lines.iter().find_map(range).unwrap_or(0))
}

fn answer(mut stream: TcpStream, file: &[u8], from: usize, reply: Reply) -> io::Result<()> {
    let mut head = |text: &str| write!(stream, "HTTP/1.1 {text}\r\nConnection: close\r\n\r\n");
    let whole = file.len();
    let from = match &reply {
        Reply::Silence => return await_hang_up(stream),
        Reply::Status(line) => return head(line),
        Reply::Page(page) => return head("200 OK").and_then(|()| stream.write_all(page)),
        Reply::Encoded(encoding, body) => {
            head(&format!("200 OK\r\nContent-Encoding: {encoding}"))?;
            return stream.write_all(body);
        }
        Reply::IgnoreRange | Reply::WrongRange => 0,
        _ if from >= whole => return head("416 Range Not Satisfiable"),
        _ => from,
    };
    let length = format!("Content-Length: {}", whole - from);
    if from > 0 || matches!(reply, Reply::WrongRange) {
        let range = format!("Content-Range: bytes {from}-{}/{whole}", whole - 1);
        head(&format!("206 Partial Content\r\n{range}\r\n{length}"))?;
    } else {
        head(&format!("200 OK\r\n{length}"))?;
    }
    let body = &file[from..];
    match reply {
        Reply::CutAfter(bytes) => stream.write_all(&body[..bytes.min(body.len())]),
        Reply::StallAfter(bytes) => {
            stream.write_all(&body[..bytes]).and_then(|()| await_hang_up(stream))
        }
        Reply::Trickle => body.chunks(body.len() / 30).try_for_each(|piece| {
            thread::sleep(std::time::Duration::from_millis(50));
            stream.write_all(piece)
        }),
        _ => stream.write_all(body),
    }
}

fn await_hang_up(mut stream: TcpStream) -> io::Result<()> {
    io::copy(&mut stream, &mut io::sink()).map(drop)
}
