//! What the page can ask for. A request names groups, textures and mods, and never a path.

mod browse;
mod changes;
mod pixels;
mod set;
mod texture;

use std::sync::Arc;

use hyper::Method;
use serde::de::DeserializeOwned;

use super::page;
use super::reply::{Answer, Refusal};
use super::session::Session;

/// A request that the guard has admitted.
pub struct Call {
    pub method: Method,
    /// From after the token.
    pub path: String,
    pub query: String,
    pub body: Vec<u8>,
}

impl Call {
    fn get<T: DeserializeOwned>(&self) -> Result<T, Refusal> {
        self.expect(Method::GET)?;
        serde_urlencoded::from_str(&self.query).map_err(malformed)
    }

    /// Whatever changes something takes its arguments from here.
    fn post<T: DeserializeOwned>(&self) -> Result<T, Refusal> {
        self.expect(Method::POST)?;
        serde_json::from_slice(&self.body).map_err(malformed)
    }

    fn expect(&self, method: Method) -> Result<(), Refusal> {
        (self.method == method)
            .then_some(())
            .ok_or(Refusal::WrongMethod)
    }
}

fn malformed(cause: impl ToString) -> Refusal {
    Refusal::Malformed(cause.to_string())
}

pub fn answer(session: &Arc<Session>, call: &Call) -> Answer {
    match call.path.as_str() {
        "api/textures" => browse::textures(session, call.get()?),
        "api/texture" => texture::describe(session, call.get()?),
        "api/thumbnail" => pixels::thumbnail(session, call.get()?),
        "api/pixels" => pixels::square(session, call.get()?),
        "api/download" => pixels::download(session, call.get()?),
        "api/set" => set::describe(session, call.get()?),
        "api/tile" => set::tile(session, call.get()?),
        "api/job" => changes::job(session, call.get()?),
        "api/add" => changes::add(session, call.post()?),
        "api/pack" => changes::pack(session, call.post()?),
        "api/verify" => changes::verify(session, call.post()?),
        "api/cancel" => changes::cancel(session, call.post()?),
        other => {
            call.expect(Method::GET)?;
            match other {
                "api/pulse" => browse::pulse(session),
                "api/overview" => browse::overview(session),
                file => page::file(file),
            }
        }
    }
}
