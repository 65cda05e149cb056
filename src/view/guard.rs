//! Who may ask. Any web page can send requests to this computer, so each must prove to be ours.

use std::io;
use std::net::SocketAddr;

use hyper::header::{HOST, HeaderName, ORIGIN};
use hyper::http::request::Parts;

use super::reply::Refusal;

pub struct Guard {
    socket: SocketAddr,
    token: String,
}

impl Guard {
    pub fn new(socket: SocketAddr) -> io::Result<Self> {
        let mut random = [0; 16];
        getrandom::fill(&mut random).map_err(io::Error::other)?;
        let token = format!("{:032x}", u128::from_le_bytes(random));
        Ok(Self { socket, token })
    }

    pub fn port(&self) -> u16 {
        self.socket.port()
    }

    pub fn address(&self) -> String {
        format!("http://{}/{}/", self.socket, self.token)
    }

    /// The part of the request's path that follows the token.
    pub fn admit<'a>(&self, request: &'a Parts) -> Result<&'a str, Refusal> {
        let values = |name: HeaderName| request.headers.get_all(name).into_iter();
        // Another host is a name that someone has pointed at this computer.
        let host = self.host();
        let origin = format!("http://{host}");
        let is_ours = values(HOST).eq([&host])
            && values(ORIGIN).all(|found| *found == origin)
            && request.uri.authority().is_none();
        let path = request.uri.path().strip_prefix('/');
        match path.and_then(|path| path.split_once('/')) {
            Some((token, rest)) if is_ours && self.is_token(token) => Ok(rest),
            _ => Err(Refusal::Forbidden),
        }
    }

    /// Browsers leave out the usual port.
    fn host(&self) -> String {
        match self.port() {
            80 => self.socket.ip().to_string(),
            _ => self.socket.to_string(),
        }
    }

    /// Takes as long however much of `given` is right.
    fn is_token(&self, given: &str) -> bool {
        let pairs = given.bytes().zip(self.token.bytes());
        let differences = pairs.fold(0, |bits, (ours, theirs)| bits | (ours ^ theirs));
        given.len() == self.token.len() && differences == 0
    }
}
