//! A running `vtex view`, and plain HTTP to it on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;

pub struct Viewer {
    pub child: Child,
    /// Such as `127.0.0.1:1234`.
    pub host: String,
    pub token: String,
}

#[derive(Debug)]
pub struct Response {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

impl Viewer {
    pub fn start(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        let mut out = BufReader::new(child.stdout.as_mut().unwrap());
        out.read_line(&mut line).unwrap();
        let ["http:", "", host, token, ""] = line.trim().split('/').collect::<Vec<_>>()[..] else {
            panic!("{line:?} is no address");
        };
        Self {
            child,
            host: host.to_owned(),
            token: token.to_owned(),
        }
    }

    /// `head` is the request's lines, less the empty one that ends them.
    pub fn send(&self, head: &str, body: &str) -> Response {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let length = body.len();
        let request =
            format!("{head}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n{body}");
        // A server that refuses may hang up before all is sent, or read.
        let _ = stream.write_all(request.as_bytes());
        let mut bytes = Vec::new();
        let _ = stream.read_to_end(&mut bytes);
        let end_of_head = bytes.windows(4).position(|four| four == b"\r\n\r\n");
        let body = bytes.split_off(end_of_head.map_or(0, |end| end + 4));
        let head = String::from_utf8(bytes).unwrap();
        let status = head.get(9..12).map_or(0, |code| code.parse().unwrap());
        Response { status, head, body }
    }

    /// The first lines of a request as the page would send it.
    pub fn head(&self, method: &str, path: &str) -> String {
        let Self { host, token, .. } = self;
        format!("{method} /{token}/{path} HTTP/1.1\r\nHost: {host}")
    }

    pub fn get(&self, path: &str) -> Response {
        self.send(&self.head("GET", path), "")
    }

    pub fn post(&self, path: &str, body: &Value) -> Response {
        self.send(&self.head("POST", path), &body.to_string())
    }

    /// Asks for `path` until the answer meets `condition`.
    pub fn wait_for(&self, path: &str, condition: impl Fn(&Value) -> bool) -> Value {
        for _ in 0..3000 {
            self.get("api/pulse");
            let answer = self.get(path).json();
            if condition(&answer) {
                return answer;
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        panic!("{path} stays {}", self.get(path).text());
    }

    pub fn wait_for_names(&self) -> Value {
        self.wait_for("api/overview", |all| all["is_reading_names"] == false)
    }

    /// Starts a job, and returns its outcome.
    pub fn job(&self, path: &str, body: &Value) -> Value {
        let status = format!("api/job?job={}", self.post(path, body).json());
        self.wait_for(&status, |job| !job["outcome"].is_null())["outcome"].take()
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Response {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.text());
        serde_json::from_slice(&self.body).unwrap()
    }
}

/// The query that names the texture of one of the cards of `api/textures`.
pub fn query_of(card: &Value) -> String {
    format!(
        "group={}&gtex={}",
        card["group"],
        card["gtex"].as_str().unwrap()
    )
}
