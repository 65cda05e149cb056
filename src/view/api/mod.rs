//! What the page can ask for. A request names groups, textures and mods, and never a path.
//! The one exception is `locate`, which takes only an install.

mod browse;
mod changes;
mod installed;
mod item;
mod jobs;
mod mods;
mod overview;
mod pixels;
mod set;
mod settings;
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
    route(session, call).map_err(|refusal| match refusal {
        Refusal::Failed(message) => Refusal::Failed(session.names().put_into(&message)),
        other => other,
    })
}

fn route(session: &Arc<Session>, call: &Call) -> Answer {
    match call.path.as_str() {
        "api/textures" => browse::textures(session, call.get()?),
        "api/texture" => texture::describe(session, call.get()?),
        "api/thumbnail" => pixels::thumbnail(session, call.get()?),
        "api/pixels" => pixels::square(session, call.get()?),
        "api/download" => pixels::download(session, call.get()?),
        "api/meshes" => item::meshes(session, call.get()?),
        "api/outlines" => item::outlines(session, call.get()?),
        "api/model" => item::model(session, call.get()?),
        "api/set" => set::describe(session, call.get()?),
        "api/tile" => set::tile(session, call.get()?),
        "api/job" => jobs::one(session, call.get()?),
        "api/cancel" => jobs::cancel(session, call.post()?),
        "api/dismiss" => jobs::dismiss(session, call.post()?),
        "api/add" => changes::add(session, call.post()?),
        "api/change" => changes::change(session, call.post()?),
        "api/open" => mods::open_pictures(session, call.post()?),
        "api/verify" => set::verify(session, call.post()?),
        "api/check" => installed::check_tiles(session, call.post()?),
        "api/patch" => installed::patch(session, call.post()?),
        "api/locate" => settings::locate(session, call.post()?),
        "api/language" => settings::speak(session, call.post()?),
        other => {
            call.expect(Method::GET)?;
            match other {
                "api/pulse" => overview::pulse(session),
                "api/overview" => overview::overview(session),
                "api/mods" => mods::list(session),
                "api/installed" => installed::list(session),
                file => page::file(file),
            }
        }
    }
}
